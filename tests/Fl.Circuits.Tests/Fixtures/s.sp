* A café sample
.global vdd
.param unit=1u wide='2*max(unit,0.5u)'
.option scale=1
.model up pmos
.subckt inv a y w=wide
*.PININFO a:I y:O
M1 y a vdd vdd up w={w*2} l=unit m=2
X2 y a 0 0 nfet
+ w=w l=1u $ a note
.ends
Xa in é inv
Xb é out inv w=4u m=2
Mpass out in bus gnd nmos w=1u l=1u
R1 bus vdd 1meg
R2 bus tap 5
C1 tap 0 10f
D1 0 in diode
Vin in 0 dc 0
.tran 1n 2n
.end
