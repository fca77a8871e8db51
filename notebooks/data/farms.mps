NAME farms
OBJSENSE
    MAX
ROWS
 N profit
 L R1
 L R2
 L R3
 L R4
 L R5
 L R6
 L R7
 L R8
 L R9
 L R10
 L R11
 L R12
 L R13
 L R14
 L R15
 L R16
 L R17
 L R18
 L R19
 L R20
 L R21
 L R22
 L R23
 L R24
 L R25
 L R26
COLUMNS
    maize5 profit 619
    maize5 R3 1
    maize5 R5 1.4
    maize5 R7 1
    maize5 R20 2
    maize5 R22 5
    beans8 profit 713
    beans8 R5 1.7
    beans8 R11 -3
    beans8 R16 1
    beans8 R20 7
    beans8 R26 4
    beans5 profit 578
    beans5 R3 1
    beans5 R5 1.1
    beans5 R7 -3
    beans5 R20 9
    beans5 R22 2
    beet2 profit 612
    beet2 R5 0.6
    beet2 R10 1
    beet2 R20 8
    beet2 R25 2
    beans3 profit 492
    beans3 R4 4
    beans3 R5 1.7
    beans3 R14 -3
    beans3 R19 1
    beans3 R20 2
    beans2 profit 810
    beans2 R2 -3
    beans2 R5 0.5
    beans2 R10 1
    beans2 R20 7
    beans2 R25 6
    wheat1 profit 466
    wheat1 R5 0.5
    wheat1 R13 1
    wheat1 R15 8
    wheat1 R17 1
    wheat1 R20 2
    beet4 profit 804
    beet4 R5 1.3
    beet4 R18 3
    beet4 R20 7
    beet4 R21 1
    beet3 profit 440
    beet3 R4 7
    beet3 R5 0.9
    beet3 R19 1
    beet3 R20 6
    maize2 profit 572
    maize2 R2 1
    maize2 R5 1.6
    maize2 R10 1
    maize2 R20 6
    maize2 R25 7
    beet7 profit 842
    beet7 R5 0.8
    beet7 R6 6
    beet7 R9 1
    beet7 R20 6
    maize6 profit 694
    maize6 R5 1.3
    maize6 R8 1
    maize6 R20 9
    maize6 R23 8
    maize6 R24 1
    maize4 profit 861
    maize4 R1 1
    maize4 R5 1.7
    maize4 R18 4
    maize4 R20 3
    maize4 R21 1
    maize8 profit 861
    maize8 R5 0.8
    maize8 R11 1
    maize8 R16 1
    maize8 R20 8
    maize8 R26 8
    beet6 profit 415
    beet6 R5 1.8
    beet6 R8 1
    beet6 R20 9
    beet6 R23 6
    beet5 profit 692
    beet5 R3 1
    beet5 R5 1.0
    beet5 R20 7
    beet5 R22 5
    beet8 profit 614
    beet8 R5 0.8
    beet8 R16 1
    beet8 R20 4
    beet8 R26 4
    beet1 profit 878
    beet1 R5 1.6
    beet1 R13 1
    beet1 R15 7
    beet1 R20 6
    wheat3 profit 758
    wheat3 R4 7
    wheat3 R5 1.9
    wheat3 R14 1
    wheat3 R19 1
    wheat3 R20 4
    maize7 profit 581
    maize7 R5 1.7
    maize7 R6 7
    maize7 R9 1
    maize7 R12 1
    maize7 R20 7
    wheat7 profit 872
    wheat7 R5 0.7
    wheat7 R6 8
    wheat7 R9 1
    wheat7 R12 1
    wheat7 R20 8
    wheat2 profit 826
    wheat2 R2 1
    wheat2 R5 1.9
    wheat2 R10 1
    wheat2 R20 7
    wheat2 R25 8
    beans7 profit 565
    beans7 R5 0.6
    beans7 R6 4
    beans7 R9 1
    beans7 R12 -3
    beans7 R20 2
    wheat4 profit 547
    wheat4 R1 1
    wheat4 R5 1.8
    wheat4 R18 6
    wheat4 R20 2
    wheat4 R21 1
    wheat6 profit 566
    wheat6 R5 1.5
    wheat6 R8 1
    wheat6 R20 8
    wheat6 R23 4
    wheat6 R24 1
    beans6 profit 463
    beans6 R5 0.6
    beans6 R8 1
    beans6 R20 7
    beans6 R23 5
    beans6 R24 -3
    maize1 profit 479
    maize1 R5 1.9
    maize1 R13 1
    maize1 R15 4
    maize1 R17 1
    maize1 R20 5
    maize3 profit 335
    maize3 R4 6
    maize3 R5 2.0
    maize3 R14 1
    maize3 R19 1
    maize3 R20 7
    wheat8 profit 668
    wheat8 R5 0.7
    wheat8 R11 1
    wheat8 R16 1
    wheat8 R20 5
    wheat8 R26 5
    beans1 profit 403
    beans1 R5 0.9
    beans1 R13 1
    beans1 R15 5
    beans1 R17 -3
    beans1 R20 8
    wheat5 profit 363
    wheat5 R3 1
    wheat5 R5 1.0
    wheat5 R7 1
    wheat5 R20 6
    wheat5 R22 4
    beans4 profit 631
    beans4 R1 -3
    beans4 R5 0.6
    beans4 R18 3
    beans4 R20 9
    beans4 R21 1
RHS
    RHS R1 20
    RHS R2 20
    RHS R3 119
    RHS R4 560
    RHS R5 850
    RHS R6 490
    RHS R7 20
    RHS R8 89
    RHS R9 114
    RHS R10 83
    RHS R11 20
    RHS R12 20
    RHS R13 139
    RHS R14 20
    RHS R15 419
    RHS R16 105
    RHS R17 20
    RHS R18 532
    RHS R19 91
    RHS R20 3600
    RHS R21 130
    RHS R22 574
    RHS R23 569
    RHS R24 20
    RHS R25 496
    RHS R26 447
BOUNDS
 UP BND maize5 59
 UP BND beans8 42
 UP BND beans5 39
 UP BND beet2 51
 UP BND beans3 48
 UP BND beans2 45
 UP BND wheat1 42
 UP BND beet4 60
 UP BND beet3 30
 UP BND maize2 60
 UP BND beet7 55
 UP BND maize6 55
 UP BND maize4 43
 UP BND maize8 33
 UP BND beet6 36
 UP BND beet5 54
 UP BND beet8 35
 UP BND beet1 55
 UP BND wheat3 39
 UP BND maize7 42
 UP BND wheat7 57
 UP BND wheat2 49
 UP BND beans7 44
 UP BND wheat4 39
 UP BND wheat6 41
 UP BND beans6 54
 UP BND maize1 33
 UP BND maize3 60
 UP BND wheat8 38
 UP BND beans1 47
 UP BND wheat5 35
 UP BND beans4 35
ENDATA
