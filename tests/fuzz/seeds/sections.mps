NAME q
OBJSENSE MAX
OBJNAME o
ROWS
 N o
 N f
 L r
 E e
 G g
COLUMNS
 M 'MARKER' 'INTORG'
 x o 2 r 3
 M 'MARKER' 'INTEND'
 y e 5 g 1D+1 $ note
RHS
 s o 1 r 4
RANGES
 s e -2
BOUNDS
 UP b x -4
 MI b y
 SC b y 3
 FX x 1
 BV y
QMATRIX
 x y -1
 y x -1
QCMATRIX r
 x x 1
QSECTION g
 y y -2
ENDATA
