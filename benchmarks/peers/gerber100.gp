\\ The CPU seconds for the integer product of gerber100's polynomials. Nothing is reduced to lowest terms.
lives = [[3, [2, 3, 1, 2, 0]], [4, [0, 1, 2, 2, 1]], [5, [0, 2, 4, 2, 2]], [6, [0, 2, 2, 2, 1]]];
start = getabstime();
P = vecprod(concat([[(100 - row[1] + row[1] * x^a)^(100 * row[2][a]) | a <- [1..5]] | row <- lives]));
if (poldegree(P) == 9700, print((getabstime() - start) / 1000.));
quit
