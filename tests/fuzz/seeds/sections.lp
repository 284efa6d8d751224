min: 2x - y[1] + [ 4 x^2 - 2 x*z ]/2 + 3
\* constant term = 1 *\
s.t.
 a: x + [ z^2 ] <= 4 b: -3 <= x - z < 8
 5 => z
bounds
 x free
 -inf <= z <= -1
general
 x
binary
 w
semi
 z
end
