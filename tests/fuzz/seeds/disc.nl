g3 1 1 0	# maximize 3x + y with x² + y² ≤ 2 and x = y
 2 2 1 0 1	# variables, constraints, objectives, ranges, equalities
 1 0	# nonlinear constraints, objectives
 0 0	# network constraints
 2 0 0	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 0 0	# discrete variables
 4 2	# nonzeros in the Jacobian, the gradient
 0 0	# longest names
 0 1 0 0 0	# common expressions
V2 0 0
o5
v0
n2
C0
o0
v2
o2
v1
v1
C1
n0
O0 1
n0
x2
0 0.5
1 0.25
r
1 2
4 0
b
3
2 -5
k1
2
J0 2
0 0
1 0
J1 2
0 1
1 -1
G0 2
0 3
1 1
