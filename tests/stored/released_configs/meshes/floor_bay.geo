// A floor panel, 1500 x 500, with a tube along each long side.
Point(1) = {0, 0, 0};
Point(2) = {0, 500, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 9;
bay[] = Extrude {1500, 0, 0} { Curve{1}; Layers{24}; Recombine; };
ReverseMesh Surface{bay[1]};  // so that the normal points up
Physical Surface("floor") = {bay[1]};
Physical Curve("bearers") = {Abs(bay[2]), Abs(bay[3])};
Physical Point("feet") = {Point{:}};
