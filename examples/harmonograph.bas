10 REM Two fading pendulums draw, and then the inks run along the line
20 MODE 0:BORDER 0:INK 0,0:ORIGIN 320,200:DEG
30 DIM c(14):FOR i=0 TO 14:READ c(i):INK i+1,c(i):NEXT
40 DATA 3,6,15,24,25,22,18,19,20,11,2,5,8,7,4
50 size=1:MOVE 0,190
60 FOR t=0 TO 4320 STEP 4
70 DRAW size*(230*SIN(2.01*t)+70*SIN(3*t)),size*(140*COS(3*t)+50*COS(2*t)),1+(t\16) MOD 15
80 size=size*0.9988
90 NEXT
100 WHILE INKEY$=""
110 turn=(turn+1) MOD 15:FRAME
120 FOR i=0 TO 14:INK i+1,c((i+turn) MOD 15):NEXT
130 WEND
140 CALL &BC02:MODE 1
