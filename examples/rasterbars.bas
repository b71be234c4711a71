10 rem raster bars
20 rem any key ends it
30 poke 56,28:clr
40 poke 36879,8:print "{clr}{wht}{down}{down}{down}{down}{down}{down}{down}"
50 for y=1 to 5:read a$:print " ";
60 for x=1 to len(a$):print mid$("{rvof}{rvon}",1-(mid$(a$,x,1)="#"),1)" ";:next
70 print:next
80 print "{down}     raster  bars"
100 rem a pal picture is higher and wider
110 h=126:w=7:s=6:if peek(60900)=12 then h=151:w=8:s=13
120 poke 251,h:poke 252,w:poke 253,s
130 for i=0 to 159:poke 7168+i,8:next
140 r=(h-28)/2:for i=0 to 32:y=18+r+r*cos(i*{pi}/32)
150 poke 7328+i,y:poke 7328+(64-i and 63),y:next
200 rem shade each bar from dark to white
210 for b=0 to 5:for i=0 to 3:read c:k=c*17+8
220 poke 7392+b*8+i,k:poke 7399+b*8-i,k:next i,b
300 rem the tune, then rasterbars.s
310 for i=7440 to 7621:read b:poke i,b:next
320 poke 198,0:poke 36878,4:sys 7472
330 poke 36878,0:poke 36875,0:poke 36876,0
340 poke 36879,27:poke 198,0:print "{clr}{blu}";:end
400 data "# # ###  ##  ### ###"
410 data "# #  #  #      # # #"
420 data "# #  #  #    ### # #"
430 data "# #  #  #    #   # #"
440 data " #  ###  ##  ### ###"
450 data 2,2,7,1,5,5,7,1,5,5,3,1
460 data 6,6,3,1,6,4,3,1,2,4,4,1
500 data 183,195,207,219,225,219,207,195
510 data 163,183,195,209,219,209,195,183
520 data 195,207,215,225,231,225,215,207
530 data 175,191,201,215,223,215,201,191
600 data 120,169,0,141,32,145,162,10,236,4,144,208
610 data 251,234,232,32,188,29,32,197,29,234,234,234
620 data 234,234,236,4,144,240,239,172,253,0,136,208
630 data 253,189,0,28,141,15,144,169,8,157,0,28
640 data 232,32,188,29,36,249,234,234,234,228,251,208
650 data 232,230,249,165,249,133,250,160,47,165,250,24
660 data 105,9,133,250,74,41,63,170,189,160,28,170
670 data 185,224,28,157,0,28,232,136,152,41,7,201
680 data 7,208,241,152,16,223,165,249,74,74,74,170
690 data 189,16,29,141,12,144,138,41,24,170,189,16
700 data 29,141,11,144,174,33,145,232,208,3,76,54
710 data 29,169,247,141,32,145,88,96,164,252,36,249
720 data 234,234,136,208,249,96
