; The machine code in rasterbars.bas, in ca65's syntax.
;
; It follows the beam down the picture and gives every pair of lines a colour
; of its own. Between two pictures it moves the bars and plays the tune.

raster  = $9004         ; the line being drawn, halved
alto    = $900b
soprano = $900c
colours = $900f         ; of the background and the border
columns = $9120         ; of the keyboard
keys    = $9121

frame   = $f9
phase   = $fa
height  = $fb           ; BASIC sets these three for PAL or NTSC
width   = $fc
skew    = $fd

canvas  = $1c00         ; a colour for each pair of lines
sine    = $1ca0         ; 64 places for a bar
shades  = $1ce0         ; 6 bars of 8 colours
tune    = $1d10         ; 32 notes
black   = 8

        .org $1d30
        sei
        lda #0
        sta columns     ; watch every key

picture:
        ldx #10
top:    cpx raster      ; this finds the line to within 7 cycles
        bne top
        nop
creep:  inx             ; a turn is one cycle short of two lines, so the
        jsr pause       ; loop ends exactly one cycle before a line does
        jsr done
        nop
        nop
        nop
        nop
        nop
        cpx raster
        beq creep
        ldy a:skew
edge:   dey             ; on to the edge of the picture
        bne edge

line:   lda canvas,x    ; a turn is exactly two lines
        sta colours
        lda #black      ; wipe behind the beam
        sta canvas,x
        inx
        jsr pause
        bit frame
        nop
        nop
        nop
        cpx height
        bne line

        inc frame
        lda frame
        sta phase
        ldy #47
bar:    lda phase       ; each bar trails the one before
        clc
        adc #9
        sta phase
        lsr
        and #63
        tax
        lda sine,x
        tax
shade:  lda shades,y
        sta canvas,x
        inx
        dey
        tya
        and #7
        cmp #7
        bne shade
        tya
        bpl bar

        lda frame       ; a note every 8 pictures, over the first of each 8 notes
        lsr
        lsr
        lsr
        tax
        lda tune,x
        sta soprano
        txa
        and #24
        tax
        lda tune,x
        sta alto

        ldx keys
        inx
        bne quit
        jmp picture
quit:   lda #$f7        ; or the key would pass for RUN/STOP
        sta columns
        cli
        rts

pause:  ldy width       ; 14 + 12 * width cycles
turn:   bit frame
        nop
        nop
        dey
        bne turn
done:   rts
