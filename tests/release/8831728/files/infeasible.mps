* A workshop cannot fill its orders: 40 chairs and 25 tables need 205 hours, and it has 190.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  HOURS
 L  TIMBER
 G  ORDERS
COLUMNS
    CHAIRS    PROFIT    30             HOURS     2
    CHAIRS    TIMBER    0.5            ORDERS    1
    TABLES    PROFIT    85             HOURS     5
    TABLES    TIMBER    2.5
    SHELVES   PROFIT    20             HOURS     1.5
    SHELVES   TIMBER    1
RHS
    RHS       HOURS     190            TIMBER    120
    RHS       ORDERS    40
BOUNDS
 LO BND       TABLES    25
 UP BND       SHELVES   60
ENDATA
