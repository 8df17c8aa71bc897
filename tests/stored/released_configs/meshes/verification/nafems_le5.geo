// A Z section in metres: a web along y and two opposed flanges along z.
Point(1) = {0, -1, -1};
Point(2) = {0, -1, 0};
Point(3) = {0, 1, 0};
Point(4) = {0, 1, 1};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Transfinite Curve{1, 3} = 9;
Transfinite Curve{2} = 17;
Extrude {10, 0, 0} { Curve{1:3}; Layers{64}; Recombine; }
Physical Surface("section") = {Surface{:}};
