// A quarter of a hemisphere of radius 10, with a hole of 18 degrees at the pole.
Point(1) = {0, 0, 0};
Point(2) = {10, 0, 0};
Point(3) = {10*Cos(72*Pi/180), 0, 10*Sin(72*Pi/180)};
Circle(1) = {2, 1, 3};
Transfinite Curve{1} = 33;
dome[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi/2} { Curve{1}; Layers{32}; Recombine; };
Physical Surface("dome") = {dome[1]};
