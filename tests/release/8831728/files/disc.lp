Maximize
 gain: x + 2 y
Subject To
 disc: [ x ^2 + y ^2 ] <= 5
End
