// Half of a channel with a cylinder of radius 0.5, in quadrilaterals that are finer near the cylinder.
// gmsh -2 cylinder.geo

fine = 0.04;
coarse = 0.1;
Point(1) = {-4, 0, 0, coarse};
Point(2) = {-1, 0, 0, coarse};
Point(3) = {-0.5, 0, 0, fine};
Point(4) = {0, 0, 0, fine};
Point(5) = {0, 0.5, 0, fine};
Point(6) = {0.5, 0, 0, fine};
Point(7) = {3, 0, 0, coarse};
Point(8) = {3, 2, 0, coarse};
Point(9) = {-1, 2, 0, coarse};
Point(10) = {-4, 2, 0, coarse};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 4, 5};
Circle(4) = {5, 4, 6};
Line(5) = {6, 7};
Line(6) = {7, 8};
Line(7) = {8, 9};
Line(8) = {9, 10};
Line(9) = {10, 1};
// The shock starts on this line.
Line(10) = {2, 9};
Curve Loop(1) = {1, 10, 8, 9};
Curve Loop(2) = {2, 3, 4, 5, 6, 7, -10};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Recombine Surface{1, 2};
Mesh.Algorithm = 8;

Physical Surface("air") = {1, 2};
Physical Curve("inlet") = {9};
Physical Curve("cylinder") = {3, 4};
