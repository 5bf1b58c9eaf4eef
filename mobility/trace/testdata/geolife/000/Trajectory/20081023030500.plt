Geolife trajectory
WGS 84
Altitude is in Feet
Reserved 3
0,2,255,My Track,0,0,2,8421376
0
39.91,116.3,0,-777,39744.1284722222,2008-10-23,03:05:00
