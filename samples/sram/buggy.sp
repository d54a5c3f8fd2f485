* The RAM with a stray transistor, by which the word line of word 4 turns on a write driver of bit 2
.include sram.sp
Mstray n12 n6 n14 gnd nmos w=16u l=1u
