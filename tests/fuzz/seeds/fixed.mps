NAME
ROWS
 N  COST
 G  ROW 1
COLUMNS
    X 1       COST               2.5
              ROW 1               3.
RHS
              ROW 1               6.
ENDATA
