10 rem lace
20 rem 25 characters make a tile of 40 by 40 dots,
30 rem and every dot is mirrored eight ways
40 poke 56,28:clr:dim a,b,c,d,x,y,p,q,c(39),m(39),t$(4)
50 poke 36879,8:print "{clr}"
60 for i=7424 to 7431:poke i,0:next:poke 36869,255:poke 36878,3
70 for i=0 to 4:read n(i):m=128:for x=i*8 to i*8+7:c(x)=7168+i*40:m(x)=m:m=m/2:next x,i
80 data 195,201,207,215,219
100 rem lay the tiles, in rings of colour
110 for i=7168 to 7367:poke i,0:next
120 k$=mid$("{wht}{yel}{red}{pur}{cyn}{wht}{cyn}{grn}{yel}{red}{pur}",s+1,5):s=s+2:if s>6 then s=0
130 for y=0 to 4:t$(y)="":for x=0 to 4
140 t$(y)=t$(y)+mid$(k$,abs(x-2)+abs(y-2)+1,1)+chr$(64+x*5+y):next x,y
150 print "{home}":for i=1 to 4:for y=0 to 4:print " "t$(y)t$(y)t$(y)t$(y):next y,i
200 rem a thread curls across the tile
210 u=19.5:v=rnd(1)*20:w=rnd(1)*6
220 for j=1 to 9:t=(rnd(1)-.5)*.5:poke 36876,n(rnd(1)*5)
230 for i=1 to 14:w=w+t:u=u+cos(w):v=v+sin(w)
240 u=u-int(u/40)*40:v=v-int(v/40)*40
250 x=int(u):y=int(v):gosub 400:x=y:y=int(u):gosub 400
260 if i=3 then poke 36876,0
270 next i,j
280 for i=1 to 2000:next:goto 110
400 rem a dot and its three mirror images
410 a=c(x):p=m(x):b=c(39-x):q=m(39-x):c=39-y
420 poke a+y,peek(a+y) or p:poke a+c,peek(a+c) or p
430 poke b+y,peek(b+y) or q:poke b+c,peek(b+c) or q:return
