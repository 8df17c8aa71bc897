// A quarter of the roof, from midspan (x = 0) to a diaphragm, and from the crown to a free edge.
Point(1) = {0, 0, 25};
Point(2) = {25, 0, 25};
Line(1) = {1, 2};
Transfinite Curve{1} = 25;
roof[] = Extrude {{1, 0, 0}, {0, 0, 0}, -40*Pi/180} { Curve{1}; Layers{24}; Recombine; };
Physical Surface("roof") = {roof[1]};
