// A strip, 1000 x 5, centred on the x axis.
Point(1) = {0, -2.5, 0};
Point(2) = {0, 2.5, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 2;
strip[] = Extrude {1000, 0, 0} { Curve{1}; Layers{80}; Recombine; };
Physical Surface("strip") = {strip[1]};
Physical Curve("root") = {1};
Physical Curve("tip") = {strip[0]};
