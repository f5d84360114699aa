"""The words that headers are made of, in the languages in which lists are published.

Case, accents and punctuation do not count. A word that is missing here costs little, because the cells are
judged too.
"""

# Whole headers, for each field. Among columns that are alike otherwise, the earlier name wins.
NAMES = {
    "time": "datetime timestamp time ot timeorig dateandtime datatime origin utc gmt zeit uhrzeit herdzeit "
    "heure ora orario hora tiempo tempo saat zaman zamani oluszamani "
    "tempoorigine fechahora dataora jam waktu "
    "tijd tid tími aika czas čas vrijeme vreme idő timp giờ ωρα χρόνος χρόνοςγένεσης время час "
    "時刻 时刻 時間 时间 日時 시각 시간 일시 เวลา زمان ساعت الوقت שעה",
    "date": "date datum fecha data tarih tarihi oluştarihi ymd tanggal tgl dato dags päivä ngày ημερομηνία "
    "дата 日期 日付 年月日 発生日 날짜 일자 วันที่ تاریخ التاريخ תאריך",
    "year": "year yr yyyy yy jahr año anno année yıl tahun jaar rok godina év έτος год рік 年 년 سال",
    "month": "month mon monat mes mese mois bulan maand miesiąc mjesec luna μήνας месяц 月 월 ماه",
    "day": "day dy tag día giorno jour gün hari dag dzień ημέρα день число 日 일 روز",
    "day_of_year": "dayofyear doy jday julday julianday",
    "hour": "hour hr hh hours hrs stunde uur 時 时 시",
    "minute": "minute min minutes mins minuto minutos minuti minuta dakika menit λεπτά мин минута 分 분",
    "second": "second sec seconds secs ss sekunde sek seg segundo segundos secondi secondo seconde sekunda "
    "saniye detik сек секунда 秒 초",
    "millisecond": "millisecond milliseconds millisec msec millis milisegundos",
    "microsecond": "microsecond microseconds microsec usec",
    "am_pm": "ampm",
    "time_zone": "timezone utcoffset",
    "decimal_year": "decimalyear decyear decyr yeardecimal",
    "latitude": "latitude lat latit latitud latitudine latitudes lattitude latitute breite breitengrad "
    "enlem evla lintang breedte breedtegraad breidd bredde szerokość širina šířka szélesség vĩđộ πλάτος "
    "γεωγρπλάτος широта шир ширина φ 緯度 纬度 北緯 北纬 위도 ละติจูด عرض רוחב განედი y",
    "longitude": "longitude lon long lng longit longitud longitudine longitudes longtitude longitute "
    "länge laenge längengrad boylam evlo bujur lengte lengtegraad lengd lengde długość dužina dolžina "
    "délka hosszúság kinhđộ μήκος γεωγρμήκος долгота долг довгота дължина λ 経度 經度 经度 東経 東經 "
    "东经 경도 ลองจิจูด طول אורך გრძედი x",
    "lat_lon": "latlon latlong latlng latitudelongitude latitudlongitud",
    "lon_lat": "lonlat longlat lnglat longitudelatitude",
    "depth": "depth dep depths dept dpth focaldepth prof profundidad profundidade "
    "profondità profondeur tiefe "
    "herdtiefe derinlik der evdp kedalaman diepte dýpi dybde djup syvyys głębokość hloubka dubina globina "
    "mélység adâncime adâncimea độsâu βάθος глубина глуб глибина дълбочина 深さ 深度 "
    "깊이 ความลึก عمق العمق עומק სიღრმე h z",
    "latitude_minutes": "latmin latitudemin latminutes latitudeminutes",
    "longitude_minutes": "lonmin longmin longitudemin lonminutes longitudeminutes",
    "latitude_seconds": "latsec latitudesec latseconds latitudeseconds",
    "longitude_seconds": "lonsec longsec longitudesec lonseconds longitudeseconds",
    "centroid_latitude": "centroidlatitude centroidlat latcentroid cmtlat clat",
    "centroid_longitude": "centroidlongitude centroidlon loncentroid longcentroid cmtlon clon",
    "centroid_depth": "centroiddepth depthcentroid cmtdepth mtdepth cdepth cd",
    "depth_error": "deptherror deptherr depthuncertainty depthunc errdepth erz errz",
    "depth_fixed": "depthfixed depfix fixeddepth depthtype fixed",
    "mag": "magnitude mag magnitudo magnitud magnitudes magnituda magnitudine "
    "magnitudinea magn büyüklük stärke "
    "kekuatan stærð styrke độlớn richter μέγεθος магнитуда магнитуд маг "
    "マグニチュード 規模 规模 震级 震級 규모 "
    "ขนาด بزرگی بزرگا מגניטודה მაგნიტუდა m xm м",
    "mag_type": "magtype magnitudetype mtype typemag magt magscale magnitudescale scale tipomag escala",
    "mag_error": "magerror magerr magnitudeerror magnitudeuncertainty sigmamagnitude magunc magsigma",
    "mag_stations": "magnst magnitudestationcount",
    "mag_agency": "magagency magnitudeagency magauthor magnitudeauthor magsource magnitudesource",
    "mw_basis": "mwbasis mwconvflag mwconversionflag mwproxyflag isproxy",
    "id": "eventid id evid publicid unid eqid quakeid earthquakeid epiid depremkodu agencyeventid idevento",
    "agency": "agency agencyid agencia agenzia agence author autor auth net network institution",
    "origin_agency": "originagency originauthor locationsource locationauthor",
    "event_type": "eventtype evtype etype et 事件类型",
    "type": "type typ tip tipo тип",
    "place": "place eventlocationname locationname location regionname flynnregion region locality "
    "epicentralarea area yer ort lugar localización localidad ubicación referenciadelocalización località "
    "zona referenciageográfica referencia lieu wilayah lokasi remark περιοχή регион район "
    "震央地名 参考位置 震中位置 位置 위치",
    "updated": "updated lastupdate modificationtime",
    "mode": "evaluationmode evalmode status estatus estado evaluationstatus",
    "moment": "m0 moment scalarmoment seismicmoment mo",
    "exponent": "exponent exp iexp expo fac",
    "time_error": "timeerror",
    "rms": "rms trms rootmeansquare",
    "gap": "gap azimuthalgap azimuthgap",
    "stations": "nst nsta nstn nbstations usedstationcount",
    "phases": "nph ndef usedphasecount phasecount",
    "semi_major": "semimajor90 semimajor smajax smaj horizontalerror",
    "semi_minor": "semiminor90 semiminor sminax smin",
    "ellipse_strike": "errorstrike",
    "strike": "strike1 str1 np1strike nodalplane1strike strikea",
    "dip": "dip1 np1dip nodalplane1dip dipa dip",
    "rake": "rake1 np1rake nodalplane1rake rakea slip1 rake",
    "strike2": "strike2 str2 np2strike nodalplane2strike strikeb",
    "dip2": "dip2 np2dip nodalplane2dip dipb",
    "rake2": "rake2 np2rake nodalplane2rake rakeb slip2",
    **{element: element for element in ("mrr", "mtt", "mpp", "mxx", "myy", "mzz", "mxy", "mxz", "myz")},
    "mrt": "mrt mtr",
    "mrp": "mrp mpr",
    "mtp": "mtp mpt",
}
# Names that mean other things as often, so that any other name goes before them and the cells must agree.
DOUBTFUL = "m xm м x y z h origin"

# A header's case is the typist's, not the agency's, so each scale gets its usual spelling.
SCALES = "Mw Mww Mwc Mwb Mwr Mwp Ms Msz mb mbLg ML MLv MLh MLhc MLa MLr MD Mc Mj Mjma MV Me MN Mpv MPSP"
SCALE_WORDS = {"local": "ML", "lokal": "ML", "moment": "Mw", "momento": "Mw", "duration": "MD", "coda": "Mc"}
# The letter that some lists give for a scale: the one that follows the M.
SCALE_LETTERS = {"w": "Mw", "l": "ML", "b": "mb", "s": "Ms", "d": "MD", "c": "Mc"}
AGENCIES = "isc neic usgs gcmt hrv hrvd rcmt jma nied idc mos bji dja noa ath auth the eth sed ingv emsc gfz"

# Words that stand beside a field's name in a longer header.
DEFAULT = "def default preferred pref final best adopted origin primary msl sea"
PLAIN = (
    "event ev eq earthquake quake sismo evento gempa deprem oluş "
    "epicenter epicentre epicentral epicentro epi "
    "hypocenter hypocentre hypocentral hypo focal origen origine value in of de del di la du y e et and "
    "deg degree degrees grados graus gradi dd decimal dec wgs wgs84 84 geo "
    "geogr geographic iso epoch unix str "
    "km m meters metres mi miles ft feet n s w north south east west norte sur oeste utc gmt ut tu z"
)
ERROR = (
    "sigma sig error errors err er erm errore erro erreur uncertainty uncert "
    "unc std stdev sd fehler 误差 誤差"
)
TYPE = "type types typ tipo tip tipi scale escala jenis тип 类型 類型 種類 種別"
AUTHOR = "agency author auth source src fuente agencia"
REVISION = "update updated modified modification revised revision actualización 更新"
CONVERTED = "proxy converted conv homogenised homogenized equivalent eqv estimated"
# The column is about something else: a station, a count, a bound, a second event.
OTHER = (
    "station stations sta stn site receiver sensor arrival pick phase phases "
    "travel elapsed count num nst nsta "
    "nobs max maximum minimum range bin class category residual res diff "
    "difference delta dist distance offset "
    "start end created creation published load lddate corte download quality method flag ref reference code "
    "id slab moho water rupture top bottom parent mainshock completeness weight zone intensity rms"
)
# Whole headers of columns that are not read, and that must not be taken for a depth or a magnitude.
UNREAD = (
    "n no nr num number index row io i0 imax int inten intensity intensidad "
    "intensidade intensità mmi cdi ems "
    "msk k kp ks kr класс energy erh errh dmin clo q az azimuth elevation elev sig felt tsunami "
    "deaths weight cluster 最大震度 최대진도 序号 編號 번호"
)
HEMISPHERES = {
    "N": "n north norte nord noord kuzey lu с.ш. 北緯 北纬",
    "S": "s south sur sul sud zuid güney ls ю.ш. 南緯 南纬",
    "E": "e east este leste est ost oost doğu bt в.д. 東経 東經 东经",
    "W": "w west oeste ouest ovest batı bb з.д. 西経 西經 西经",
}
# The cells of a column that marks some rows' times as local.
LOCAL_MARKS = {"L", "LT", "HL", "LOCAL"}
STATION = "sta station stationcode stationname stn estación"
PHASE = "phase iscphase repphase phasehint fase"
LOCAL = (
    "philippine beijing thai taipei local locale lokal lokalzeit ortszeit yerel setempat "
    "местное τοπική 当地 當地 地方 現地 현지"
)
