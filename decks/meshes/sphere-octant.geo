// An octant of a layered sphere in 4736 hexahedra, in metres.
// gmsh -3 sphere-octant.geo
//
// A bulging cube fills the centre, and each layer round it is three blocks, one about each axis.
// Level 0 is the cube's outer skin, and levels 1 to 3 are spheres. Tags are 100 (level + 1) plus
// a local number, in which d counts the axes x, y, z and e is the axis after d.

radius[] = {0.021, 0.040, 0.045, 0.075}; // the cube, the gas, the shell, the explosive
layers[] = {0, 6, 6, 10};                // cells from the level below
across = 8;                              // cells along an edge of the cube

Point(1) = {0, 0, 0};

For level In {0:3}
  t = 100 * (level + 1);
  r = radius[level];
  edge = (level == 0) ? 0.87 * r : r / Sqrt(2);
  corner = (level == 0) ? 0.77 * r : r / Sqrt(3);

  // On the axes, between each axis and the next, and on the diagonal.
  Point(t) = {r, 0, 0};
  Point(t + 1) = {0, r, 0};
  Point(t + 2) = {0, 0, r};
  Point(t + 3) = {edge, edge, 0};
  Point(t + 4) = {0, edge, edge};
  Point(t + 5) = {edge, 0, edge};
  Point(t + 6) = {corner, corner, corner};

  // From between two axes, curves run to both of them and to the diagonal.
  For d In {0:2}
    ends[] = {d, (d + 1) % 3, 6};
    For k In {0:2}
      curve = t + 3 * d + k;
      If (level == 0)
        Line(curve) = {t + 3 + d, t + ends[k]};
      Else
        Circle(curve) = {t + 3 + d, 1, t + ends[k]};
      EndIf
      Transfinite Curve{curve} = across + 1;
    EndFor
  EndFor

  // The patch about axis e.
  For d In {0:2}
    e = (d + 1) % 3;
    Curve Loop(t + e) = {t + 3 * d + 1, -(t + 3 * e), t + 3 * e + 2, -(t + 3 * d + 2)};
    Surface(t + e) = {t + e};
  EndFor

  If (level == 0)
    For d In {0:2}
      Line(1 + d) = {1, t + d};
      Transfinite Curve{1 + d} = across + 1;
    EndFor
    For d In {0:2}
      Curve Loop(1 + d) = {1 + d, -(t + 3 * d), t + 3 * d + 1, -(1 + (d + 1) % 3)};
      Surface(1 + d) = {1 + d};
      plane~{d}[] = {1 + d};
    EndFor
    Surface Loop(1) = {1:3, t:t + 2};
    Volume(1) = {1};
  Else
    // Spokes from the level below, and a wall of cells under each curve.
    For p In {0:6}
      Line(t + 10 + p) = {t - 100 + p, t + p};
      Transfinite Curve{t + 10 + p} = layers[level] + 1;
    EndFor
    For d In {0:2}
      ends[] = {d, (d + 1) % 3, 6};
      For k In {0:2}
        curve = t + 3 * d + k;
        Curve Loop(curve + 10) = {curve - 100, t + 10 + ends[k], -curve, -(t + 13 + d)};
        Surface(curve + 10) = {curve + 10};
      EndFor
      plane~{d}[] += {t + 10 + 3 * d, t + 11 + 3 * d};
    EndFor
    For d In {0:2}
      e = (d + 1) % 3;
      Surface Loop(t + e) = {t - 100 + e, t + e, t + 11 + 3 * d, t + 12 + 3 * d, t + 10 + 3 * e, t + 12 + 3 * e};
      Volume(t + e) = {t + e};
    EndFor
  EndIf
EndFor

Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};

Physical Volume("gas") = {1, 200:202};
Physical Volume("shell") = {300:302};
Physical Volume("explosive") = {400:402};
Physical Surface("symmetry_x") = {plane~{1}[]};
Physical Surface("symmetry_y") = {plane~{2}[]};
Physical Surface("symmetry_z") = {plane~{0}[]};
Physical Surface("outside") = {400:402};

Mesh.MshFileVersion = 4.1;
