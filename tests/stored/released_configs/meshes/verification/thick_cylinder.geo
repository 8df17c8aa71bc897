// A quarter of the ring between radii 100 and 200.
Point(1) = {100, 0, 0};
Point(2) = {200, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 7;
ring[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi/2} { Curve{1}; Layers{6}; Recombine; };
Physical Surface("ring") = {ring[1]};
Physical Curve("on_x") = {1};
Physical Curve("on_y") = {ring[0]};
Physical Curve("bore") = {Abs(ring[3])};
