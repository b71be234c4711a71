10 rem fireworks
20 dim p,i,r,c,k,d(7),o(31),g(7):co=30720:vo=36878:no=36877:so=36876
30 poke 36879,8:print "{clr}":poke vo,0
40 rem the town
50 for x=0 to 21:if (x and 1)=0 then h=1+int(rnd(1)*4):c=6+2*(rnd(1)<.3)
60 for y=0 to h:p=8164+x-22*y:poke p+co,c:poke p,160:if y and rnd(1)<.5 then poke p,174
70 next y,x
80 rem eight rays: their steps and their characters
90 for i=0 to 7:read d(i),g(i):next
100 data 1,64,23,77,22,93,21,78,-1,64,-23,77,-22,93,-21,78
200 rem a rocket climbs
210 x=5+int(rnd(1)*12):y=5+int(rnd(1)*8):m=7680+22*y+x
220 poke vo,3:k=225
230 for p=8054+x to m step -22:poke p+co,7:poke p,93:poke so,k:k=k+1
240 for i=1 to 25:next:poke p,32:next:poke so,0
300 rem it bursts, with sparks at the tips of its rays
310 c=2+int(rnd(1)*6):s=3+int(rnd(1)*3):poke no,150+rnd(1)*70
320 poke m+co,1:poke m,42
330 for r=1 to s:poke vo,16-r:for i=0 to 7:p=m+r*d(i):k=p-d(i)
340 poke p+co,1:poke p,42:if r>1 then poke k+co,c:poke k,g(i)
350 next i,r
400 rem it dies away from the middle, and leaves embers
410 poke m,32:for r=1 to s:poke vo,2*(s-r):for i=0 to 7:p=m+r*d(i):poke p,32
420 if r=s then poke p+co,c:poke p,46:o(e)=p:e=e+1 and 31:if o(e) then poke o(e),32
430 next i,r
440 poke no,0:goto 210
