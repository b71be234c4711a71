10 rem three filtered voices, eight moving sprites, and a drive that loads
20 for i=3584 to 4095:poke i,255-(i and 7):next
30 for i=1 to 8:sprite i,1,i,0,1,1:movspr i,30*i,100:movspr i,i*40#4:next
40 vol 15:poke 54294,112:poke 54295,167:poke 54296,31
50 for v=1 to 3:sound v,3000*v,32767,2,1000*v,40,v-1,2048:next
60 bsave"data",b0,p8192 to p24576
70 bload"data",b0,p32768:goto 70
