\ Two plants share a stock of timber. Double-click this file to solve it with no kernel.
Maximize
 profit: 2 chairs + 7 tables + 5 desks
Subject To
 hours: chairs + 3 tables <= 30
 lathe: 2 desks <= 18
 timber: chairs + 4 tables + 3 desks <= 48
Bounds
 tables <= 12
End
