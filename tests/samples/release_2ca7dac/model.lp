\ The integer model of model.py, as a file.
Minimize multi-objectives
 cost: Priority=1 Weight=1 AbsTol=0 RelTol=0
  12 a + 7 b + 25 c + 18 d + 9 e + 31 f + 14 g
 gain: Priority=0 Weight=-1 AbsTol=0 RelTol=0
  20 a + 9 b + 33 c + 29 d + 10 e + 37 f + 15 g
Subject To
 room: 4 a + 3 b + 6 c + 7 d + 2 e + 8 f + 5 g <= 15
Binaries
 a b c d e f g
End
