* Ship from two plants to three towns at the least cost, which is 2200.
NAME          TRANSPORT
ROWS
 N  COST
 L  NORTH
 L  SOUTH
 G  ASH
 G  ELM
 G  OAK
COLUMNS
    N_ASH     COST      4              NORTH     1
    N_ASH     ASH       1
    N_ELM     COST      6.5            NORTH     1
    N_ELM     ELM       1
    N_OAK     COST      9              NORTH     1
    N_OAK     OAK       1
    S_ASH     COST      7              SOUTH     1
    S_ASH     ASH       1
    S_ELM     COST      5              SOUTH     1
    S_ELM     ELM       1
    S_OAK     COST      3.5            SOUTH     1
    S_OAK     OAK       1
RHS
    RHS       NORTH     300            SOUTH     250
    RHS       ASH       180            ELM       170
    RHS       OAK       150
ENDATA
