\ The block is unbounded, so g is finite only from a price of 2/3 up.
Minimize
 cost: - x - y
Subject To
 own: x - y <= 1
 link: x + 2 y <= 10
End
