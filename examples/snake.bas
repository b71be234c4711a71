10 rem snake
20 rem it plays by itself until you steer,
30 rem with w a s d or the joystick
40 poke 56,28:clr:dim p,d,k,i,h,t,d(3),b%(127):co=30720:so=36876
50 poke 36879,8:print "{clr}":for i=0 to 7:poke 7424+i,0:read b:poke 7168+i,b:next
60 for i=7176 to 7223:read b:poke i,b:next:poke 36869,255:poke 36878,6
70 d(0)=1:d(1)=22:d(2)=-1:d(3)=-22:au=1
100 rem the field. reversed text comes from rom
110 print "{clr}{red}":print "@@@@@@@@@@@@@@@@@@@@@@";
120 for i=1 to 19:print "@"spc(20)"@";:next
130 print "@@@@@@@@@@@@@@@@@@@@@@{rvon}{cyn} w a s d  or joystick";
140 p=7925:d=0:h=0:t=0:b%(0)=p:gr=4:sc=0:gosub 600
200 rem steer
210 get k$:k=-1:j=peek(37151):poke 37154,127:i=peek(37152):poke 37154,255
220 if k$="d" or i<128 then k=0
230 if k$="s" or (j and 8)=0 then k=1
240 if k$="a" or (j and 16)=0 then k=2
250 if k$="w" or (j and 4)=0 then k=3
260 if k>=0 and au then au=0:goto 110
270 if k>=0 and k<>(d+2 and 3) then d=k
280 if au then gosub 700:goto 310
290 for i=sc to 50:next
300 rem move
310 poke so,0:poke p,1:poke p+co,5:p=p+d(d):k=peek(p)
320 if k<>32 and k<>2 then 500
330 poke p+co,7:poke p,3+d:h=h+1 and 127:b%(h)=p
340 if k=2 then poke so,235:sc=sc+1:gr=gr-2*(sc<60):gosub 600
350 if gr then gr=gr-1:goto 210
360 poke b%(t),32:t=t+1 and 127:goto 210
500 rem crash
510 poke 36877,180:for i=15 to 0 step -1:poke 36878,i:poke 36879,8+2*(i and 1)
520 for k=1 to 60:next k,i:poke 36877,0:poke 36878,6
530 if au=0 and sc>hi then hi=sc
540 poke 198,0:goto 110
600 rem the score, and a new apple
610 print "{home}{rvon}{wht} score"sc;tab(13)"{rvon}best"hi
620 fx=1+int(rnd(1)*20):fy=2+int(rnd(1)*19):k=7680+22*fy+fx:if peek(k)<>32 then 620
630 poke k+co,2:poke k,2:return
700 rem head for the apple, or else wherever there is room
710 y=int((p-7680)/22):x=p-7680-22*y:k=2+sgn(y-fy):if x<>fx then k=1+sgn(x-fx)
720 for i=0 to 4:j=peek(p+d(k)):if j=32 or j=2 then d=k:return
730 k=k+1 and 3:if i=0 then k=d
740 next:return
800 rem wall, body, apple and four heads
810 data 251,251,251,0,223,223,223,0
820 data 60,126,219,255,255,219,126,60
830 data 8,16,118,255,255,255,126,52
840 data 120,252,230,255,255,230,252,120
850 data 126,255,255,219,219,126,60,24
860 data 30,63,103,255,255,103,63,30
870 data 24,60,126,219,219,255,255,126
