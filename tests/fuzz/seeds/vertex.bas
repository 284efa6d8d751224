NAME          seed
 XL x         a
 XU z         b
 LL y
ENDATA
