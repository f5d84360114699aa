"""A small invented file in each format."""
# ruff: noqa: E501

ISF_HEADER = "   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap  mdist  Mdist Qual   Author      OrigID"
ISF = f"""\
DATA_TYPE BULLETIN IMS1.0:short
ISC Bulletin
Event  900000001 Near St. Christopher, ST. CHRISTOPHER
{ISF_HEADER}
2003/04/25 06:07:08.10   0.21 0.910  17.3100  -62.7200 16.36   4.2  -1 123.4   3.1  120   98  41   1.20  95.00     se NEIC       00000011
 (#PARAM BROADBAND_DEPTH=120.0 SEISMIC_ENERGY=4.1E13+1.1E13 pP_DEPTH=121.5+2.5)
2003/04/25 06:07:11.30               17.4000  -62.6000                 130.2                                          GCMT      00000000012
 (#CENTROID)
 (#MOMTENS sc    M0 fCLVD    MRR    MTT    MPP    MRT    MTP    MPR NST1 NST2 Author   )
 (#             eM0 eCLVD    eRR    eTT    ePP    eRT    eTP    ePR NCO1 NCO2 Duration )
 (#        17 2.500       -2.000  0.500  1.500  0.100  0.200  0.300   40   41 GCMT     )
 (#                        0.012  0.014  0.017  0.011  0.012  0.013   88   90     1.50 )
2003/04/25 06:07:08.55   0.11 1.020  17.3215  -62.7345 3.104 2.250  77 119.0d       410  388  22   0.51 150.10 m i ke ISC        00000013
 (#PRIME)

Year Volume Page1 Page2 Journal
2005     12    34    56 An invented journal

Magnitude  Err Nsta Author      OrigID
mb     5.3 0.1   88 NEIC       00000011
mB     5.6       12 BJI        00000099
MS   < 4.9          MOS        00000011
       5.1          JMA        00000013

Sta     Dist  EvAz Phase        Time      TRes  Azim AzRes   Slow   SRes Def   SNR       Amp   Per Qual Magnitude    ArrID
STOP    4.48  36.5 Pn       06:08:15.119  -0.1   4.5                     T__  59.2                  __            10000001

Event  900000002 Poland
{ISF_HEADER}
2003/04/26 23:59:60.00               50.1000  341.0000                   1.0f                                      km WAR        00000021

Magnitude  Err Nsta Author      OrigID
ML    -0.4          WAR        00000021

STOP
"""

NDK = """\
PDEW 2015/06/20 01:02:60.0 -20.50 -178.25 560.0 5.9 6.4 FIJI ISLANDS REGION
C201506200103A   B:100  200  40 S: 90  150  50 M:  0    0   0 CMT: 1 TRIHD:  3.5
CENTROID:     12.510.1 -20.40 0.01 -178.30 0.02 571.3  0.4 FREE S-20150901000000
25 -1.000 0.010  4.000 0.011 -3.000 0.012  0.500 0.013 -0.250 0.014  0.125 0.015
V10   4.050  5 180  -1.000 80  10  -3.050  7 270   3.550  45 80   -5 136 85 -170
MLI  1980/02/13 14:15:16.7  38.10   20.20  -1.1 5.1 4.8 GREECE
B021380A         B: 10   20  45 S:  0    0   0 M:  0    0   0 CMT: 1 BOXHD:  1.8
CENTROID:     -2.0 0.5  38.00 0.05   20.10 0.06  15.0  0.0 BDY  O-00000000000000
23  8.000 0.100 -2.000 0.110 -6.000 0.120  1.000 0.130  2.000 0.140  3.000 0.150
V10   8.500 75 300  -0.500 10 160  -8.000 10  70   8.250 150 35   75 345 55  100
"""

ISC_CSV = """\
DATA_TYPE EVENT_CATALOGUE
ISC Bulletin
--EVENT--|--------------------ORIGIN (PRIME HYPOCENTRE)-------------------|------MAGNITUDES-----...
  EVENTID,TYPE,AUTHOR   ,DATE      ,TIME       ,LAT     ,LON      ,DEPTH,DEPFIX,AUTHOR   ,TYPE  ,MAG
900000001,ke  ,ISC      ,2003-04-25,06:07:08.55, 17.3215, -62.7345,119.0,TRUE  ,ISC      ,mb    , 5.2,BJI      ,mB    , 5.6,
Event 900000002
900000002,km  ,WAR      ,2003-04-26,10:00:00.00, 50.1000,  19.0000,     ,      ,         ,      ,    ,WAR      ,ML    , 2.4

STOP
"""

ISC_FM = """\
DATA_TYPE FOCAL_MECHANISM_SOLUTIONS
 EVENT_ID,AUTHOR   ,DATE      ,TIME       ,LAT     ,LON      ,DEPTH,CENTROID,AUTHOR   ,EX,MO   ,MW  ,EX,MRR   ,MTT   ,MPP   ,MRT   ,MTP   ,MPR   ,STRIKE,DIP  ,RAKE   ,STRIKE,DIP  ,RAKE   ,EX,T_VAL ,T_PL ,T_AZM ,P_VAL ,P_PL ,P_AZM ,N_VAL ,N_PL ,N_AZM
Event  900000001
900000001,NEIC     ,2003-04-25,06:07:08.10, 17.3000, -62.7000,120.0,        ,NEIC     ,  ,     ,    ,  ,      ,      ,      ,      ,      ,      , 10.00,60.00, -90.00,190.00,30.00, -90.00,  ,      ,15.00,100.00,      ,75.00,280.00,      , 0.00, 10.00
900000001,NEIC     ,2003-04-25,06:07:08.10, 17.3000, -62.7000,120.0,        ,NEIC     ,17,2.100, 5.5,  ,      ,      ,      ,      ,      ,      ,      ,     ,       ,      ,     ,       ,  ,      ,     ,      ,      ,     ,      ,      ,     ,  0.00
900000001,HRVD     ,2003-04-25,06:07:12.40, 17.5000, -62.6000,125.5,TRUE    ,HRVD     ,17,3.000, 5.6,16,-9.000, 2.000, 7.000, 1.000, 4.000,-5.000, 20.00,50.00, -80.00,185.00,41.00,-102.00,17, 3.000, 5.00,100.00,-3.000,80.00,340.00, 0.000, 8.00,190.00
Event  900000002
900000002,ISC      ,2003-04-26,10:00:00.00, 50.1000,  19.0000, 11.5,        ,WAR      ,  ,     ,    ,  ,      ,      ,      ,      ,      ,      , 70.00,55.00,  30.00,      ,     ,       ,  ,      ,     ,      ,      ,     ,      ,      ,     ,  0.00
"""

COMCAT_CSV = """\
time,latitude,longitude,depth,mag,magType,nst,gap,dmin,rms,net,id,updated,place,type,horizontalError,depthError,magError,magNst,status,locationSource,magSource
1966-01-20T03:04:05.670Z,-5.125,151.5,95.5,6.1,mw,,,,,iscgem,iscgem900001,2022-04-26T19:00:00.000Z,"10 km S of Aville, Nowhere",earthquake,,4.5,0.2,,automatic,iscgem,hrv
2016-05-21T22:01:36.500Z,33.5,-117.25,-0.5,1.07,ml,26,61,0.06,0.27,ci,ci90000001,2016-05-22T01:00:00.000Z,"4km S of Bétown, CA",quarry blast,0.57,31.61,0.189,31,reviewed,ci,ci
"""

GEOJSON = """\
{"type":"FeatureCollection","metadata":{"status":200,"count":2},"features":[
{"type":"Feature","properties":{"mag":5.5,"place":"Nowhere","time":1400000000120,"updated":1400000500000,"tz":540,"net":"us","code":"x001","ids":",at00a1,usx001,","magType":"mb","type":"earthquake"},"geometry":{"type":"Point","coordinates":[140.5,30.25,410.5]},"id":"usx001"},
{"type":"Feature","properties":{"mag":null,"place":null,"time":-86400000,"updated":1400000600000,"net":"iscgem","ids":",iscgem900002,","magType":null,"type":"nuclear explosion"},"geometry":{"type":"Point","coordinates":[-116.5,37.25,0]},"id":"iscgem900002"}
],"bbox":[-116.5,30.25,0,140.5,37.25,410.5]}
"""

FDSN_TEXT = """\
#EventID | Time | Latitude | Longitude | Depth/km | Author | Catalog | Contributor | ContributorID | MagType | Magnitude | MagAuthor | EventLocationName
4000001|2011-02-18T00:04:29.25|31.5|131.25|132.0|JMA|ISC|ISC|900000005||3.1|JMA|KYUSHU, JAPAN
9000002|2017-01-22T04:30:22|-6.25|155.125|135.0|pt,us,at|NEIC PDE|us|us1000x001,pt17000001|mww|7.1|us|SOLOMON ISLANDS
"""

ISCGEM = """\
# An invented extract
# - origin date and time, epicentre (lat,lon);
#         date          ,    lat   ,    lon   , smajax, sminax, strike, q ,  depth ,   unc , q ,  mw  ,  unc , q , s ,   mo  , fac,  mo_auth ,  mpp  ,  mpr  ,  mrr  ,  mrt  ,  mtp  ,  mtt  ,   type ,    eventid
 1910-07-29 06:59:00.00 ,  -10.500 ,  165.250 ,       ,       ,       , C ,   35.0 ,  25.0 , C , 7.25 , 0.66 , C , p ,       ,    ,          ,       ,       ,       ,       ,       ,       ,        ,     900010
 2005-12-21 09:29:44.70 ,  -19.250 , -177.500 ,  21.4 ,  15.1 ,  12.6 , A ,  510.0 ,   5.5 , A , 5.62 , 0.10 , A , d ,  3.35 , 17 ,    gcmt  , -3.00 ,  1.00 , -0.25 , -0.50 ,  0.75 ,  3.25 ,    BDC ,     900011
"""

_NONE = " 0.0         "
CENTENNIAL = f"""\
 ABE        1905  1 20   6 33  0.00   20.500-105.250   0.0  55   0 7.3 Mw P&S   7.4 UK G&R  {_NONE * 6}
 EHB  AFEQ X1993  9 10   8 36 57.97  -35.125 179.075 115.0 232 310 6.0 mb ISC  {_NONE * 7}
"""

HDF = """\
 DEQMd99  3 14  15  9 26.53I -21.125-179.250 601.5 598.0 5.8 0.0 6.3 500 450  40 181    0.95    4.10    2.20   3.5  25.0  31.0  10   5 100   4  4.5 900000020
ZFEQX 04 12  1   2  3  4.50I  37.100-116.050   1.0   0.0 4.9 4.1 0.0  60  50   0  41    1.05    9.10    0.00   1.5 200.0 210.0  10  15 100  12 13.5 900000021
"""

JMA = f"""\
J2020010103041525 008 352130 024 1391545 02012345 4345D41V511   3 97SOMEWHERE IN KANTO       40K
U20200615120000      - 73000     12906       55     61B58S  1   9   BANDA SEA{"":19}
J2020061600000100 008 36 600 024 137 000 020  500 43A2v   533   4142A QUARRY                  5K
"""

FNET = """\
Search Result
20 <= Latitude(N) <= 50
Search Result, Total Number: 1
Origin Time(UT)\tLatitude(N)\tLongitude(E)\tJMA Depth(km)\tJMA Magnitude(Mj)\tRegion\tStrike\tDip\tRake\tMo(Nm)\tMT Depth(km)\tMT Magnitude(Mw)\tVariance Reduction\tmxx\tmxy\tmxz\tmyy\tmyz\tmzz\tUnit(Nm)\t#stations used
2012/01/21,05:27:52.01\t31.4250\t138.5650\t396.50\t6.1\tNEAR_NOWHERE\t10;200\t20;70\t80;95\t1.00e+18\t360\t5.9\t85.25\t-0.1\t0.2\t0.3\t-0.7\t-0.5\t0.8\t1e+18\t3
"""

RCMT = """\
S200801020304A,2008-01-02,03: 4: 5,6,36.50,27.25,140.00,4.7,0.0,"DODECANESE ISLANDS  ",Nei,0,0,0,1,1,40,10,12,35,1,2.5,0.5,36.45,0.04,27.30,0.05,145.500,2.500,FREE,0.5,D-S200801020304A,23,1.000,0.100,-0.750,0.100,-0.250,0.100,0.500,0.100,0.250,0.100,0.125,0.100,1.200,70,10,-0.200,5,100,-1.000,19,200,1.100,290,26,100,100,64,85,4.6,D,A
"""

TABLE = """\
id,time,latitude,longitude,depth,mag,mag_type
a1,2001-02-13T04:05:06.5,38.25,21.5,70.5,4.5,ML
a2,2002-03-04T14:15:16.0,-8.75,-71.25,600.0,6.25,Mw
"""

QUAKEML = """\
<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns:x="http://example.org/x">
<eventParameters publicID="smi:example.org/list">
<event publicID="smi:ISC/evid=900000030">
<x:type>an extension</x:type><type>quarry_blast</type>
<preferredOriginID>smi:ISC/origid=31</preferredOriginID>
<description><text>Öland &amp; beyond</text><type>region name</type></description>
<pick publicID="smi:ISC/pickid=1"><time><value>2010-01-01T00:00:09Z</value></time></pick>
<origin publicID="smi:ISC/origid=31">
<time><value>2010-01-20T02:00:01.25+02:00</value></time>
<latitude><value>56.75</value></latitude><longitude><value>16.5</value></longitude>
<depth><value>123400</value><uncertainty>2500</uncertainty></depth>
<depthType>constrained by depth phases</depthType><evaluationMode>a</evaluationMode>
<creationInfo><author>ISC</author></creationInfo>
</origin>
<origin publicID="smi:ISC/origid=32">
<time><value>2010-01-20T00:00:60.5Z</value></time>
<latitude><value>56.5</value></latitude><longitude><value>16.25</value></longitude>
<depth><value>130000</value></depth><depthType>operator assigned</depthType><type>centroid</type>
<creationInfo><author>GCMT</author></creationInfo>
</origin>
<magnitude publicID="smi:ISC/magid=1"><mag><value>5.25</value><uncertainty>0.1</uncertainty></mag><type>mb</type>
<originID>smi:ISC/origid=31</originID><stationCount>12</stationCount></magnitude>
<magnitude publicID="smi:ISC/magid=2"><mag><value>0.0</value></mag><type>MS</type></magnitude>
<focalMechanism publicID="smi:ISC/fm=1"><momentTensor publicID="smi:ISC/mt=1">
<derivedOriginID>smi:ISC/origid=32</derivedOriginID><scalarMoment><value>1.5e17</value></scalarMoment>
</momentTensor></focalMechanism>
</event>
</eventParameters>
</q:quakeml>
"""

NORDIC = """\
 2012  514 0411 15.7 LQ-38.600 176.100150.5  WEL  8 0.2 4.1LWEL 4.4bPDE 4.0CWEL1
 GAP= 86        0.45       3.0     4.0  3.2  0.0000E+00  0.1270E+01  0.1667E+01E
 2012  514 0411 15.676 -38.60025  176.10025  150.469  0.151                    H
 2012  514 0411 15.7 L                       WEL        4.2sWEL                1
 2012  514 0411 17.0 L -38.500 176.000100.0F PDE        4.4bPDE                1
      93.0      75.0     -48.0                                                 F
 2012  514 0411 16.0   -38.700 176.200148.0  WEL        4.3WWEL       INVRAD   M
 MT 1.000 -0.750 -0.250  0.500  0.250  0.125 WELC15  3.500E+15        INVRAD   M
 LOCALITY: Invented Lake                                                       3
 ACTION:UPD 12-06-11 13:39 OP:ab   STATUS:               ID:20120514041115     I
 STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7
 ABCD SZ IP        411 37.24                             145    0.0610   40 304

 2012  518 1302 41.2 LE-38.900 175.700  0.0F WEL  9 0.3-0.6LWEL                1

"""

CMTSOLUTION = """\
 PDEW2015  2  3  9 42  0.70 -20.6000-178.4000 560.0 5.8 0.0 INVENTED ISLANDS
event name:     201502030942X
time shift:      3.8000
half duration:   2.9000
latitude:      -20.5000
longitude:    -178.3000
depth:         571.0000
Mrr:      -1.200000e+25
Mtt:       2.000000e+24
Mpp:       1.000000e+25
Mrt:       4.000000e+24
Mrp:      -9.000000e+24
Mtp:       1.000000e+24
"""

ZMAP = """\
7.5\t46.25\t2009.50\t7\t2\t3.1\t10.5\t12\t30\t15.25
-71.25\t-8.75\t2010.00\t12\t31\t6.2\t600\t6\t0\t1.75
"""

PYCSEP = """\
lon,lat,mag,time_string,depth,catalog_id,event_id
-68.4,-22.1,5.2,2018-04-14T03:22:35.630000,115.0,-1,ab12
-67.1,-24.0,4.6,2018-04-16T13:02:48,190.5,-1,ab13
"""

HOMOGENISOR = """\
eventID,Agency,Identifier,year,month,day,hour,minute,second,timeError,longitude,latitude,SemiMajor90,SemiMinor90,ErrorStrike,depth,depthError,magnitude,sigmaMagnitude,Anthropogenic
9000001,EHB,EHB|ISC-mb,2004,4,14,7,50,11.75,,126.2,8.4,12.5,7.3,53.0,98.0,5.3,4.86,0.28,,9100001|NEIC|4.50|mb,9200001|ISC|4.60|mb
9000002,ISC,ISC|ISC-mb,2004,4,25,21,15,5.3,,120.6,13.7,,,,None,,4.5,0.28,Mining,
"""

JMA_LIST = """\
地震の発生日,地震の発生時刻,震央地名,緯度,経度,深さ,Ｍ,最大震度
2021/04/14,05:26:16.4,甲地方,33°30.0′N,137°15.0′E,380 km,5.6,震度３
2021/04/16,13:09,詳細不明,不明データ,不明データ,不明データ,不明,震度１
2021/04/25,17:24:52.0,南方,20°30.0′S,178°15.0′W,600 km,7.9,震度１
"""

WADATI_CSV = """\
event_id,agency_event_id,time,longitude,latitude,depth_km,depth_source,depth_fixed,mw,mw_sigma,mw_basis,mw_direct,mw_proxy,mw_proxy_sigma,n_proxies,mw_note,region,place,event_type,is_earthquake,recipe
7,9000001,2004-04-14T07:50:11.750Z,126.2,8.4,98.0,pP,false,4.86,0.28,proxy,,4.86,0.28,2,,Philippines,Mindanao,earthquake,true,tsampas2016
"""

SEISCOMP = """\
<?xml version="1.0" encoding="UTF-8"?>
<seiscomp xmlns="http://geofon.gfz-potsdam.de/ns/seiscomp3-schema/0.12" version="0.12"><EventParameters>
<pick publicID="p1"><time><value>2020-04-14T06:27:30Z</value></time></pick>
<origin publicID="first"><time><value>2020-04-14T06:26:50Z</value></time>
<latitude><value>-7</value></latitude><longitude><value>129</value></longitude><depth><value>10</value></depth>
<evaluationStatus>rejected</evaluationStatus><creationInfo><author>scautoloc@host</author></creationInfo>
<magnitude publicID="m0"><magnitude><value>4.4</value></magnitude><type>mb</type></magnitude></origin>
<origin publicID="final"><time><value>2020-04-14T06:26:51.1Z</value></time>
<latitude><value>-7.2</value></latitude><longitude><value>129.4</value></longitude>
<depth><value>160.5</value><uncertainty>2.5</uncertainty></depth>
<uncertainty><maxHorizontalUncertainty>6.5</maxHorizontalUncertainty></uncertainty>
<creationInfo><agencyID>XYZ</agencyID><creationTime>2020-04-15T00:00:00Z</creationTime></creationInfo>
<stationMagnitude publicID="s1"><magnitude><value>5.5</value></magnitude><type>mb</type></stationMagnitude>
<magnitude publicID="m1"><magnitude><value>4.9</value></magnitude><type>mb</type></magnitude></origin>
<origin publicID="centroid"><time><value>2020-04-14T06:26:53Z</value></time>
<latitude><value>-7.3</value></latitude><longitude><value>129.5</value></longitude><depth><value>155</value></depth>
<magnitude publicID="m2"><magnitude><value>5.0</value></magnitude><type>Mw</type></magnitude></origin>
<focalMechanism publicID="f1"><nodalPlanes><nodalPlane1><strike><value>10</value></strike><dip><value>40</value></dip>
<rake><value>90</value></rake></nodalPlane1></nodalPlanes><creationInfo><agencyID>ABC</agencyID></creationInfo>
<momentTensor publicID="t1"><derivedOriginID>centroid</derivedOriginID><scalarMoment><value>4e16</value></scalarMoment>
</momentTensor></focalMechanism>
<event publicID="xyz2020aaaa"><preferredOriginID>final</preferredOriginID><preferredMagnitudeID>m1</preferredMagnitudeID>
<creationInfo><agencyID>XYZ</agencyID></creationInfo><description><text>Banda Sea</text><type>region name</type></description>
<originReference>first</originReference><originReference>final</originReference>
<focalMechanismReference>f1</focalMechanismReference></event>
</EventParameters></seiscomp>
"""

SAMPLES = {
    "isf": ISF,
    "ndk": NDK,
    "isc-csv": ISC_CSV,
    "isc-fm": ISC_FM,
    "comcat-csv": COMCAT_CSV,
    "geojson": GEOJSON,
    "fdsn-text": FDSN_TEXT,
    "iscgem": ISCGEM,
    "centennial": CENTENNIAL,
    "hdf": HDF,
    "jma": JMA,
    "fnet": FNET,
    "rcmt": RCMT,
    "table": TABLE,
    "quakeml": QUAKEML,
    "seiscomp": SEISCOMP,
    "nordic": NORDIC,
    "cmtsolution": CMTSOLUTION,
    "zmap": ZMAP,
    "pycsep": PYCSEP,
    "homogenisor": HOMOGENISOR,
    "jma-list": JMA_LIST,
    "wadati-csv": WADATI_CSV,
}
