// An eighth of the cylinder, from the loaded section (x = 0) to a diaphragm.
Point(1) = {0, 0, 300};
Point(2) = {300, 0, 300};
Line(1) = {1, 2};
Transfinite Curve{1} = 41;
wall[] = Extrude {{1, 0, 0}, {0, 0, 0}, -Pi/2} { Curve{1}; Layers{40}; Recombine; };
Physical Surface("wall") = {wall[1]};
