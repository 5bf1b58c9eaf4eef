package naming

import "strings"

// senses gives each known word its meanings. The lines of a list are English; the other languages in Latin
// letters; and Russian, Japanese, Chinese and Korean. A word that two languages use differently, such as
// "data" or "hora", is settled by its column's values.
var senses = func() map[string]Sense {
	all := map[string]Sense{}
	for sense, words := range map[Sense]string{
		Person: `user usr uid client sta supplicant caller calling person who email participant subject student subscriber customer visitor
			member employee agent individual driver rider passenger pedestrian vehicle veh car taxi cab bike bus vessel mmsi imsi imei msisdn
			phone smartphone handset tracker animal patient guest worker staff icao badge card account pid caid maid advertiser athlete callingstation
			benutzer nutzer anwender teilnehmer kunde fahrzeug wer utilisateur usager personne vehicule usuario cliente persona pessoa
			vehiculo veiculo utilizador utente veicolo gebruiker klant uzytkownik klient uzivatel anvandare bruger bruker kayttaja kullanici
			felhasznalo pengguna
			пользователь пользователя клиент клиента абонент 利用者 ユーザー ユーザ 車両 用户 用戶 使用者 车辆 车牌 学号 客户端 사용자 이용자`,
		Gadget: `device dev mac node terminal host hostname tag unit entity object
			gerat geraet appareil dispositivo apparaat urzadzenie cihaz
			устройство устройства 端末 デバイス 设备 设备号 终端 裝置 단말 기기`,
		Track: `track trajectory traj trip tid trace route journey fahrt trajet viaje trayectoria 轨迹 軌跡`,
		Access: `ap wap accesspoint bssid hotspot router sensor sniffer scanner beacon gateway nas antenna tower cell ci eci reader gate tukiasema called calledstation basestation
			zugangspunkt zelle funkzelle cellule celda borne capteur pointdacces pointacces puntodeacceso puntoacceso pontodeacesso pontoacesso puntodiaccesso puntoaccesso
			antena sensore toegangspunt punktdostepu punktdostepowy erisimnoktasi accesspunkt
			точкадоступа датчик アクセスポイント センサー センサ 基地局 接入点 热点 基站 액세스포인트`,
		Place: `venue place location loc poi spot site room building bldg facility zone area where business shop store office
			ort standort raum gebaude gebaeude wo lieu emplacement salle batiment lugar ubicacion sitio edificio sala local localizacao luogo
			sede locatie plaats miejsce lokalizacja misto plats sted paikka konum yer lokasi hely geohash h3 h3index quadkey
			место локация 場所 地点 施設 位置 场所 地點 장소 위치`,
		Label: `id identifier identity uuid guid name label key code no nr num number serial address addr hash hashed anon anonymized anonymised
			pseudonym raw decimal eth wifi wlan mobile local
			nummer kennung adresse nom numero identifiant nombre codigo identificador direccion endereco nome codice indirizzo naam nazwa adi
			имя номер адрес 番号 名 名称 名前 アドレス 识别码 编号 编码 地址 标识 号 編號 번호 아이디 명`,
		When: `time times timestamp timestamps datetime datetimes stamp ts dt t at epoch utc gmt unix occurred recorded tracked observed detected seen tst when hour
			zeit uhrzeit zeitpunkt zeitstempel wann heure temps horodatage horodate hora horario tiempo fechahora datahora ora orario tempo tijd
			tijdstip czas godzina cas tid tidpunkt aika zaman saat ido waktu
			время 日時 時刻 時間 时间 时间戳 时刻 タイムスタンプ 시간 시각 일시`,
		Day: `date day d doy dayofyear yday datum tag jour fecha dia data giorno dag dato paiva tarih tanggal дата день 日付 年月日 日期 日 날짜 일자`,
		Start: `start started starts begin began beginning from since first connect connected connection assoc associated association login logon
			arrival arrive arrived enter entered entry checkin join joined
			beginn anfang von ankunft anmeldung debut arrivee connexion inicio comienzo desde llegada entrada conexion chegada inizio arrivo
			ingresso aanvang poczatek rozpoczecia od zacatek alku baslangic giris mulai
			начало начала подключения вход 開始 接続 入室 到着 开始 上线 进入 登录 连接 시작 접속`,
		End: `end ended ends stop stopped finish finished to until till last disconnect disconnected disconnection disassoc disassociated
			disassociation logout logoff departure depart departed leave leaving left exit checkout
			ende bis abfahrt abmeldung fin deconnexion final hasta salida desconexion fim termino saida fine uscita partenza einde eind koniec
			zakonczenia konec slut slutt loppu bitis cikis selesai
			конец окончание окончания отключения выход 終了 切断 退室 结束 結束 下线 离开 断开 종료`,
		Length: `duration dur dwell elapsed spent uptime
			dauer verweildauer duree duracion duracao durata duur trwania varaktighet kesto sure durasi idotartam
			длительность продолжительность 滞在時間 接続時間 时长 持续时间 停留时间 체류시간`,
		Slot:     `slot timeslot step timestep tick bin interval period frame halfhour intervall zeitfenster creneau intervalle intervalo franja intervallo fascia 时段 時間帯`,
		Clerical: `created updated update modified inserted received uploaded upload imported ingested processed exported server sync synced expires birth`,
		Event: `event action status state ereignis aktion evenement statut evento accion estado acao azione stato zdarzenie
			событие действие статус イベント 状態 事件 状态 이벤트 상태`,
		Lat: `lat latitude breite breitengrad latitud latitudine breedtegraad szerokosc szerokoscgeograficzna enlem lintang zemepisnasirka leveysaste breddegrad vido
			широта 緯度 纬度 위도 γεωγραφικόπλάτος अक्षांश خطالعرض ละติจูด`,
		Lon: `lon lng long longitude lange laenge langengrad laengengrad longitud longitudine lengtegraad dlugosc dlugoscgeograficzna boylam bujur
			zemepisnadelka pituusaste lengdegrad kinhdo долгота 経度 经度 經度 경도 γεωγραφικόμήκος देशांतर خطالطول ลองจิจูด`,
		X:        `x easting utme utmeast rechtswert`,
		Y:        `y northing utmn utmnorth hochwert`,
		Geometry: `geometry geom geo wkt wkb point position pos coordinates coordinate coords coord polyline path shape center centroid gps latlng latlon lonlat lnglat 坐标 座標`,
		Aside: `speed velocity altitude alt height elevation ele z heading bearing course direction angle slope accuracy acc error precision hdop vdop pdop
			satellites sats occupied occupancy rssi snr signal noise strength quality channel band frequency radio ssid essid vlan ip ipv port protocol
			bytes octets packets kb mb usage traffic rx tx upload download rate count total max maximum min minimum index idx unnamed
			seq sequence row fid objectid type kind class category mode provider source method model vendor manufacturer oui os platform version
			useragent role group description comment note notes remark message reason cause battery temperature humidity weight score rating
			species taxon confidence probability distance price fare cost age gender sex city country timezone tz offset weekday flag valid purpose activity
			users clients devices visitors people persons guests connections sessions occupants stars home work next prev previous delay lane edge
			geschwindigkeit hohe genauigkeit typ art kanal vitesse velocidad velocidade velocita altitud altura tipo canal canale snelheid
			скорость высота тип 速度 高度 精度 方向 種別 类型 信号 속도`,
	} {
		for _, word := range strings.Fields(words) {
			all[strings.Join(Words(word), "")] |= sense
		}
	}
	// These say one thing as a whole, or in one language, that their parts or another language would blur.
	for word, sense := range map[string]Sense{"local": Label | Place, "tid": Track | When, "upload": Clerical | Aside,
		"session": Label, "acct": Label, "sessionid": Aside, "acctsessionid": Aside, "acctuniqueid": Aside, "eventid": Aside, "recordid": Aside,
		"de": Label, "del": Label, "du": Label, "di": Label, "of": Label, "czastrwania": Length,
		"individuallocalidentifier": Person | Label, "taglocalidentifier": Gadget | Label, // as Movebank has them
		"timein": When | Start, "intime": When | Start, "timeout": When | End, "outtime": When | End} {
		all[word] = sense
	}
	return all
}()
