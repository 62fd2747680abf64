Pattern
 2 1 1 0
pua 2 2 2 0
(3I2) (3I2)
 1 2 3
 2 1
