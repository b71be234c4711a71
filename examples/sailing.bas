10 rem night sail
20 rem eight characters hold a wave at eight places,
30 rem so printing them in turn rolls it along
40 poke 56,28:clr:dim i,f,a,w$(7),s(23):ch=7168
50 poke 36879,8:print "{clr}"
60 for i=0 to 7:poke ch+256+i,0:next
70 for i=0 to 103:read a:poke ch+i,a:next
80 poke 36869,255
100 rem stars, moon and boat
110 for i=0 to 23:s(i)=38400+int(rnd(1)*264):poke s(i),1:poke s(i)-30720,174:next
120 print "{home}{down}{down}{yel}"tab(16)"ik":print tab(16)"jl"
130 d$="{home}":for i=1 to 12:d$=d$+"{down}":next
140 print d$tab(6)"{wht}@cf":print tab(6)"adg":print tab(6)"{red}beh":d$=d$+"{down}{down}{down}"
200 rem the wave, shifted two dots at a time
210 for y=0 to 7:read a:for i=0 to 7:b=int(a/256):poke ch+128+i*8+y,b
220 a=a*4:b=int(a/65536):a=a-b*65535:next i,y
230 for i=0 to 7:a$=chr$(80+i)+chr$(80+(i+4 and 7))
240 b$=a$+a$:w$(i)=b$+b$+b$+b$+b$+a$:next
300 rem nearer waves pass faster
310 poke 36877,235
320 for f=0 to 63
330 print d$"{blu}"w$(f/4 and 7)w$(f/2+3 and 7)w$(f/2+6 and 7)"{cyn}"w$(f and 7)w$(f+3 and 7);
340 print w$(f+6 and 7)"{wht}"w$(f*2 and 7);
350 poke s(rnd(1)*24),val(mid$("11376",rnd(1)*5+1,1))
360 poke 36878,1+abs(f-32)/8
370 next:goto 320
400 rem the boat, in three columns
410 data 0,0,0,0,0,0,0,1,3,3,7,15
420 data 15,31,63,63,0,0,255,127,59,31,15,7
430 data 0,24,31,28,48,116,246,247,247,247,247,247
440 data 247,247,247,247,16,16,255,255,187,255,255,255
450 data 0,0,0,0,0,0,0,0,0,128,192,192
460 data 224,224,240,248,0,0,255,254,188,248,240,224
500 rem the moon
510 data 7,30,60,120,120,248,248,248,252,252,254,127,127,63,31,7
520 data 128,0,0,0,0,0,0,0,0,0,1,134,254,252,248,224
600 rem the wave
610 data 384,960,3696,63519,0,0,49163,0
