Minimize
 cost: - x - 2 y
Subject To
 mix: x - y >= 3
End
