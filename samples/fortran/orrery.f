C     An orrery: a lit hierarchy of one ball and one bar, drawn to
C     orrery.png and archived in orrery.phigs.
C
C         gfortran orrery.f $(phigs fortran-flags) -o orrery && ./orrery
C
      PROGRAM ORRERY
      INCLUDE 'phigs77.inc'
      INTEGER WK, SMOOTH, BALL, BAR, PLANET, EARTH, SCENE
      PARAMETER (WK = 1, SMOOTH = 10)
      PARAMETER (BALL = 1, BAR = 2, PLANET = 3, EARTH = 4, SCENE = 5)
      INTEGER LIGHTS(2)
      DATA LIGHTS /1, 2/

      CALL POPPH (0, -1)
      OPEN (20, FILE = 'orrery.png')
      CALL POPWK (WK, 20, SMOOTH)
      CALL TABLES (WK)
      CALL MKBALL (BALL)
      CALL MKBAR (BAR)

C     A planet stands on a post at the end of an arm of length 1.
      CALL POPST (PLANET)
      CALL PUT (BALL, 1., .375, 0., .125, .125, .125, 0.)
      CALL PSICI (2)
      CALL PUT (BAR, .5, 0., 0., .5, .015625, .015625, 0.)
      CALL PUT (BAR, 1., .125, 0., .015625, .140625, .015625, 0.)
      CALL PCLST

C     The moon is the same planet again, small, on the earth's post.
      CALL POPST (EARTH)
      CALL PSICI (4)
      CALL PEXST (PLANET)
      CALL PSICI (1)
      CALL PUT (PLANET, 1., .1875, 0., .375, .375, .375, .75)
      CALL PCLST

      CALL POPST (SCENE)
      CALL PSVWI (1)
      CALL PSHRID (1)
      CALL PSDCI (1)
      CALL PSIS (PSOLID)
      CALL PSLSS (2, LIGHTS, 0, LIGHTS)
      CALL PSRFM (PADSRM)
      CALL PSISM (PDNIS)
      CALL POLISH
      CALL PSICI (2)
      CALL PUT (BAR, 0., 0., 0., .03125, .625, .03125, 0.)
      CALL PUT (BALL, 0., -.625, 0., .75, .09375, .75, 0.)
      CALL PSICI (3)
      CALL PUT (BALL, 0., .75, 0., .375, .375, .375, 0.)
      CALL PSICI (5)
      CALL PUT (PLANET, 0., .125, 0., .875, .875, .875, 3.25)
      CALL PUT (EARTH, 0., -.125, 0., 1.25, 1.25, 1.25, -.625)
      CALL PSICI (6)
      CALL PUT (PLANET, 0., -.375, 0., 1.75, 1.75, 1.75, 2.375)
      CALL PCLST
      CALL PPOST (WK, SCENE, .5)

      OPEN (21, FILE = 'orrery.phigs')
      CALL POPARF (1, 21)
      CALL PARAST (1)
      CALL PCLARF (1)
      CALL PCLWK (WK)
      CALL PCLPH
      END

C     Execute a structure scaled, turned about y, and then moved.
      SUBROUTINE PUT (ID, X, Y, Z, SX, SY, SZ, TURN)
      INCLUDE 'phigs77.inc'
      REAL M(4,4)
      CALL PBLTM3 (0.,0.,0., X,Y,Z, 0.,TURN,0., SX,SY,SZ, IERR, M)
      CALL PSLMT3 (M, PCREPL)
      CALL PEXST (ID)
      END

C     The colors, the lights, the depth cue and the view.
      SUBROUTINE TABLES (WK)
      INCLUDE 'phigs77.inc'
      INTEGER WK, RGB(2), NONE(1)
      REAL COLORS(3,0:6), GLOW(3), SUN(6), WINDOW(4), CUBE(6)
      REAL ORIENT(4,4), MAP(4,4)
      CHARACTER*80 REC(2)
      DATA COLORS /.0625,.0625,.125, .875,.875,.875, .75,.625,.25,
     &     1.,.75,.125, .25,.5,1., .625,.875,.625, .875,.375,.25/
      DATA RGB /PRGB, 3/, GLOW /3*.25/, SUN /-1.,-2.,-2., 3*.875/
      DATA WINDOW /-1.625, 1.875, -1.625, 1.875/
      DATA CUBE /0., 1., 0., 1., 0., 1./

      DO 10 I = 0, 6
         CALL PSCR (WK, I, 3, COLORS(1,I))
   10 CONTINUE
      CALL PPREC (2, RGB, 3, GLOW, 0, NONE, REC, 2, IERR, N, REC)
      CALL PSLSR (WK, 1, PAMB, N, REC)
      CALL PPREC (2, RGB, 6, SUN, 0, NONE, REC, 2, IERR, N, REC)
      CALL PSLSR (WK, 2, PDIRE, N, REC)
      CALL PSDCR (WK, 1, PALLOW, 0., .5, .5, 1., PINDIR, 0, 0, GLOW)
      CALL PSHRM (WK, 1)
      CALL PEVOM3 (0.,0.,0., 0.,1.,3., 0.,1.,0., IERR, ORIENT)
      CALL PEVMM3 (WINDOW, CUBE, PPERS, 0.,0.,8., 0.,-2.,2., IERR, MAP)
      CALL PSVWR3 (WK, 1, ORIENT, MAP, CUBE, PCLIP, PCLIP, PCLIP)
      END

C     Reflectance: ambient, diffuse, specular, exponent, highlight color.
      SUBROUTINE POLISH
      INCLUDE 'phigs77.inc'
      INTEGER COLOR(3), NONE(1)
      REAL PROPS(7)
      CHARACTER*80 REC(2)
      DATA COLOR /PRGB, 3, 0/, PROPS /1., .875, .5, 24., 3*1./
      CALL PPREC (3, COLOR, 7, PROPS, 0, NONE, REC, 2, IERR, N, REC)
      CALL PSRFP (PSRPT, N, REC)
      END

C     A ball of radius 1, whose points are also its normals.
      SUBROUTINE MKBALL (ID)
      INCLUDE 'phigs77.inc'
      INTEGER EAST(4), NORTH(4), ENDS(1), NONE(1)
      REAL X(4), Y(4), Z(4), EMPTY(1)
      DOUBLE PRECISION STEP, LAT, LON
      DATA EAST /0, 1, 1, 0/, NORTH /0, 0, 1, 1/, ENDS /4/
      STEP = ATAN (1D0) / 4
      CALL POPST (ID)
      DO 30 J = -8, 7
         DO 20 I = 0, 31
            DO 10 K = 1, 4
               LON = STEP * (I + EAST(K))
               LAT = STEP * (J + NORTH(K))
               X(K) = REAL (COS (LAT) * SIN (LON))
               Y(K) = REAL (SIN (LAT))
               Z(K) = REAL (COS (LAT) * COS (LON))
   10       CONTINUE
            CALL PFAS3D (PFNO, PENO, PCDN, PINDIR, 0,
     &           0, EMPTY, 0., 0., 0., 0, EMPTY,
     &           1, ENDS, NONE, X, Y, Z, NONE, EMPTY, X, Y, Z, 0, EMPTY)
   20    CONTINUE
   30 CONTINUE
      CALL PCLST
      END

C     A bar from -1 to 1 on each axis.
      SUBROUTINE MKBAR (ID)
      REAL U(4), V(4), W(4)
      DATA V /-1., -1., 1., 1./
      CALL POPST (ID)
      DO 20 I = -1, 1, 2
         DO 10 K = 1, 4
            U(K) = I * V(MOD (K, 4) + 1)
            W(K) = I
   10    CONTINUE
         CALL PFA3 (4, U, V, W)
         CALL PFA3 (4, W, U, V)
         CALL PFA3 (4, V, W, U)
   20 CONTINUE
      CALL PCLST
      END
