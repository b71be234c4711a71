10 rem the calendar of a month
20 input "year, month";y,m
30 if y<1583 or y>9999 or m<1 or m>12 then print "try 1981,6":goto 20
40 for i=1 to m:read m$,n:next
50 if m=2 then n=n-(y/4=int(y/4))+(y/100=int(y/100))-(y/400=int(y/400))
100 rem zeller's rule: a year starts in march, and monday is 0
110 a=y:b=m:if b<3 then a=a-1:b=b+12
120 w=int(13*(b+1)/5)+a+int(a/4)-int(a/100)+int(a/400)+6
130 w=w-7*int(w/7)
200 print:print spc((16-len(m$))/2);m$;str$(y)
210 print " mo tu we th fr sa su"
220 for i=1-w to n:d$="   ":if i>0 then d$=right$(" "+str$(i),3)
230 print d$;:c=c+1:if c=7 or i=n then print:c=0
240 next
300 data january,31,february,28,march,31,april,30,may,31,june,30
310 data july,31,august,31,september,30,october,31,november,30,december,31
