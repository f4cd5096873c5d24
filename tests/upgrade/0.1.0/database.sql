-- Made-up data.
PRAGMA user_version = 0;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE alerts (
	id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	message TEXT NOT NULL, 
	raised DOUBLE NOT NULL, 
	cleared DOUBLE, 
	lat DOUBLE, 
	lon DOUBLE, 
	closure TEXT, 
	decision TEXT, 
	decided DOUBLE, 
	who TEXT, 
	PRIMARY KEY (id)
);
CREATE TABLE arrivals (
	id TEXT NOT NULL, 
	warehouse TEXT NOT NULL, 
	resource TEXT NOT NULL, 
	quantity BIGINT NOT NULL, 
	due DOUBLE NOT NULL, 
	received BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
CREATE TABLE assignments (
	id TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	who TEXT NOT NULL, 
	task TEXT NOT NULL, 
	body TEXT NOT NULL, 
	due DOUBLE NOT NULL, 
	withdrawn DOUBLE, 
	started DOUBLE, 
	done DOUBLE, 
	PRIMARY KEY (id)
);
CREATE TABLE audit (
	id INTEGER NOT NULL, 
	time DOUBLE NOT NULL, 
	who TEXT NOT NULL, 
	address TEXT, 
	action TEXT NOT NULL, 
	detail TEXT NOT NULL, 
	status INTEGER, 
	PRIMARY KEY (id)
);
INSERT INTO "audit" VALUES(1,1.79784024875532722474e+09,'(command line)',NULL,'user add driver --role field','',NULL);
INSERT INTO "audit" VALUES(2,1.79784025067937374116e+09,'(command line)',NULL,'user add desk --role coordinator','',NULL);
INSERT INTO "audit" VALUES(3,1.79784025326902103421e+09,'(command line)',NULL,'device add door','',NULL);
INSERT INTO "audit" VALUES(4,1.797840255214225769e+09,'(command line)',NULL,'device add truck-gps','',NULL);
INSERT INTO "audit" VALUES(5,1797840256.0,'desk','127.0.0.1','POST /api/v1/stock/receipts','{"warehouse":"east","resource":"water","quantity":500,"expires":"2099-01-01","note":"પાણી"}',201);
INSERT INTO "audit" VALUES(6,1797840256.0,'desk','127.0.0.1','POST /api/v1/stock/transfers','{"warehouse":"east","resource":"water","quantity":200,"to":"west"}',201);
INSERT INTO "audit" VALUES(7,1797840256.0,'desk','127.0.0.1','POST /api/v1/stock/counts','{"warehouse":"east","resource":"boat","quantity":2}',201);
INSERT INTO "audit" VALUES(8,1797840256.0,'desk','127.0.0.1','POST /api/v1/closures','{"type":"LineString","coordinates":[[72.9,21.3],[72.91,21.3]]}',201);
INSERT INTO "audit" VALUES(9,1797840256.0,'desk','127.0.0.1','POST /api/v1/plans','',200);
INSERT INTO "audit" VALUES(10,1797840256.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-3/confirm','',200);
INSERT INTO "audit" VALUES(11,1797840256.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-7/confirm','',200);
INSERT INTO "audit" VALUES(12,1797840256.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-7/depart','',200);
INSERT INTO "audit" VALUES(13,1797840256.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-7/deliver','{"quantity":1}',200);
CREATE TABLE badges (
	tag TEXT NOT NULL, 
	volunteer TEXT NOT NULL, 
	time DOUBLE, 
	tiebreak TEXT, 
	present BOOLEAN, 
	PRIMARY KEY (tag)
);
CREATE TABLE balances (
	warehouse TEXT NOT NULL, 
	resource TEXT NOT NULL, 
	expires DATE NOT NULL, 
	quantity BIGINT NOT NULL, 
	PRIMARY KEY (warehouse, resource, expires)
);
INSERT INTO "balances" VALUES('east','boat','9999-12-31',2);
INSERT INTO "balances" VALUES('east','water','9999-12-31',3965);
INSERT INTO "balances" VALUES('west','boat','9999-12-31',2);
INSERT INTO "balances" VALUES('west','water','9999-12-31',2000);
INSERT INTO "balances" VALUES('east','water','2099-01-01',0);
INSERT INTO "balances" VALUES('west','water','2099-01-01',200);
CREATE TABLE closures (
	id TEXT NOT NULL, 
	report TEXT NOT NULL, 
	body TEXT NOT NULL, 
	who TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	expires DOUBLE, 
	ended DOUBLE, 
	PRIMARY KEY (id)
);
INSERT INTO "closures" VALUES('1a28a484c647','1a28a484c647','{"id":"1a28a484c647","geometry":{"type":"LineString","coordinates":[[72.9,21.3],[72.91,21.3]]},"source":"desk","reason":"","expires":null,"slow":null}','desk',1797840256.0,NULL,NULL);
CREATE TABLE counts (
	warehouse TEXT NOT NULL, 
	resource TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	PRIMARY KEY (warehouse, resource)
);
INSERT INTO "counts" VALUES('east','boat',1797840256.0);
CREATE TABLE devices (
	id TEXT NOT NULL, 
	secret_hash TEXT NOT NULL, 
	broker_hash TEXT, 
	revoked DOUBLE, 
	warehouse TEXT, 
	vehicle TEXT, 
	last_seen DOUBLE, 
	readings BIGINT NOT NULL, 
	rejected BIGINT NOT NULL, 
	status TEXT, 
	PRIMARY KEY (id), 
	UNIQUE (secret_hash)
);
INSERT INTO "devices" VALUES('door','2d1d5f79d48007d3202898ddb2cc02c7543e0bf4074a2f0012edb8a2d8da6e2a','$7$101$aIccH0F0V2CI9r41$WaHaq22P+UL+LyC9bFoQt5ZBD6ktuDGnkJbKqo9wm7auDBEXtUC3ycS0p+jPbqPzFAxZu+G4c+WS04JtyHD9xw==',NULL,'east',NULL,1797840256.0,2,1,NULL);
INSERT INTO "devices" VALUES('truck-gps','6b6f64e8461381ecd37ef8e176a236a82d47e8d90e26a07e683cfe1cc2b06a5c','$7$101$HcXw/FsiH9pmpJe+$BldwoRLFwYdvnUVn+eYjq3vFpZlCYDiesIyEatvoKPCoTJHHbNEsp71BQKfYsnYSQGVb6wYth0mj3uXV700lXA==',NULL,NULL,'truck-1',1797840256.0,1,0,NULL);
CREATE TABLE dispatches (
	number INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	"plan" BIGINT NOT NULL, 
	place TEXT NOT NULL, 
	resource TEXT NOT NULL, 
	task TEXT NOT NULL, 
	status TEXT NOT NULL, 
	open BOOLEAN NOT NULL, 
	on_the_way BIGINT NOT NULL, 
	delivered BIGINT NOT NULL, 
	forgotten BOOLEAN NOT NULL, 
	confirmed DOUBLE, 
	departed DOUBLE, 
	body TEXT NOT NULL, 
	PRIMARY KEY (number), 
	UNIQUE (id)
);
INSERT INTO "dispatches" VALUES(1,'2-3',2,'riverside','boat','','confirmed',1,1,0,0,1797840256.0,NULL,'{"id":"2-3","plan":2,"warehouse":"east","place":"riverside","resource":"boat","task":"","quantity":1,"reusable":true,"status":"confirmed","vehicles":[],"vehicle_units":0,"assignee":null,"minutes":18.05,"task_minutes":60.0,"km":7.522380716914291,"route":[],"loaded":0,"delivered":0,"leaves":"2026-12-21T08:04:16Z","confirmed":"2026-12-21T08:04:16Z","departed":null,"arrived":null,"finished":null,"returned":null,"steps":[{"status":"confirmed","who":"desk","time":"2026-12-21T08:04:16Z"}]}');
INSERT INTO "dispatches" VALUES(2,'2-7',2,'riverside','water','','done',1,0,1,0,1797840256.0,1797840256.0,'{"id":"2-7","plan":2,"warehouse":"east","place":"riverside","resource":"water","task":"","quantity":335,"reusable":false,"status":"done","vehicles":["truck-1"],"vehicle_units":0,"assignee":null,"minutes":18.05,"task_minutes":30.0,"km":7.522380716914291,"route":[],"loaded":0,"delivered":1,"leaves":"2026-12-21T08:04:16Z","confirmed":"2026-12-21T08:04:16Z","departed":"2026-12-21T08:04:16Z","arrived":null,"finished":"2026-12-21T08:04:16Z","returned":null,"steps":[{"status":"confirmed","who":"desk","time":"2026-12-21T08:04:16Z"},{"status":"under_way","who":"desk","time":"2026-12-21T08:04:16Z"},{"status":"done","who":"desk","time":"2026-12-21T08:04:16Z"}]}');
CREATE TABLE events (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	topic TEXT NOT NULL, 
	data TEXT NOT NULL
);
INSERT INTO "events" VALUES(1,'stock','{}');
INSERT INTO "events" VALUES(2,'stock','{}');
INSERT INTO "events" VALUES(3,'stock','{}');
INSERT INTO "events" VALUES(4,'stock','{}');
INSERT INTO "events" VALUES(5,'stock','{}');
INSERT INTO "events" VALUES(6,'closures','{}');
INSERT INTO "events" VALUES(7,'vehicles','{}');
INSERT INTO "events" VALUES(8,'stock','{}');
INSERT INTO "events" VALUES(9,'tables','{"tables":["resources","warehouses","places","needs","links","vehicles","tasks","teams","team_options","moves","volunteers","hospitals","care","patients","transport","settings"]}');
INSERT INTO "events" VALUES(10,'devices','{}');
INSERT INTO "events" VALUES(11,'devices','{}');
INSERT INTO "events" VALUES(12,'plan','{"id":1}');
INSERT INTO "events" VALUES(13,'stock','{}');
INSERT INTO "events" VALUES(14,'vehicles','{"items":[{"id":"truck-1","lat":21.2046,"lon":72.8402,"time":"2026-12-21T08:04:16Z","speed_kmh":null,"status":"at_warehouse"}]}');
INSERT INTO "events" VALUES(15,'stock','{}');
INSERT INTO "events" VALUES(16,'stock','{}');
INSERT INTO "events" VALUES(17,'stock','{}');
INSERT INTO "events" VALUES(18,'stock','{}');
INSERT INTO "events" VALUES(19,'closures','{}');
INSERT INTO "events" VALUES(20,'plan','{"id":2}');
INSERT INTO "events" VALUES(21,'dispatches','{"id":"2-3","status":"confirmed"}');
INSERT INTO "events" VALUES(22,'stock','{}');
INSERT INTO "events" VALUES(23,'dispatches','{"id":"2-7","status":"confirmed"}');
INSERT INTO "events" VALUES(24,'stock','{}');
INSERT INTO "events" VALUES(25,'stock','{}');
INSERT INTO "events" VALUES(26,'stock','{}');
INSERT INTO "events" VALUES(27,'dispatches','{"id":"2-7","status":"under_way"}');
INSERT INTO "events" VALUES(28,'stock','{}');
INSERT INTO "events" VALUES(29,'dispatches','{"id":"2-7","status":"done"}');
INSERT INTO "events" VALUES(30,'stock','{}');
CREATE TABLE facts (
	name TEXT NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "facts" VALUES('settings','{"name":"My operation","note":"Made-up sample data.","start":null,"timezone":"UTC","decimal_mark":null,"date_order":null,"encoding":"","cycle_minutes":120.0,"schedule_seconds":3.0,"auto_confirm":false,"accept_far_points":false,"columns":{},"allocation":{"priority":0.5,"people":0.25,"utilisation":0.05,"transport":0.15,"task":0.05},"ranking":{"priority":0.25,"children":0.2,"elderly":0.12,"adults":0.08,"unmet":0.1,"waited":0.1,"task":0.05,"travel":0.1},"travel":{"detour":1.3,"speed_kmh":25.0,"road_speed_factor":0.6,"snap_km":5.0},"tracking":{"enter_metres":200.0,"leave_metres":400.0,"dwell_minutes":2.0,"trip_hours":24.0,"stalled_minutes":15.0,"silent_minutes":30.0,"overdue_factor":1.5,"overdue_minutes":30.0,"urgent_priority":null},"volunteers":{"period_minutes":30.0},"crews":{"limit":null,"deadline":null}}');
INSERT INTO "facts" VALUES('started','1797840246.6577735');
INSERT INTO "facts" VALUES('loaded_settings','{"name":"My operation","note":"Made-up sample data.","start":null,"timezone":"UTC","decimal_mark":null,"date_order":null,"encoding":"","cycle_minutes":120.0,"schedule_seconds":3.0,"auto_confirm":false,"accept_far_points":false,"columns":{},"allocation":{"priority":0.5,"people":0.25,"utilisation":0.05,"transport":0.15,"task":0.05},"ranking":{"priority":0.25,"children":0.2,"elderly":0.12,"adults":0.08,"unmet":0.1,"waited":0.1,"task":0.05,"travel":0.1},"travel":{"detour":1.3,"speed_kmh":25.0,"road_speed_factor":0.6,"snap_km":5.0},"tracking":{"enter_metres":200.0,"leave_metres":400.0,"dwell_minutes":2.0,"trip_hours":24.0,"stalled_minutes":15.0,"silent_minutes":30.0,"overdue_factor":1.5,"overdue_minutes":30.0,"urgent_priority":null},"volunteers":{"period_minutes":30.0},"crews":{"limit":null,"deadline":null}}');
INSERT INTO "facts" VALUES('opening_stock','[["east","boat",1],["east","water",4000],["west","boat",2],["west","water",2000]]');
INSERT INTO "facts" VALUES('loaded_tags','[{"tag":"urn:epc:id:sgtin:0614141.812345.6789","resource":"water","quantity":100,"warehouse":"east","expires":null},{"tag":"urn:epc:id:sgtin:0614141.812345.6790","resource":"water","quantity":100,"warehouse":"east","expires":null},{"tag":"urn:epc:id:sgtin:0614141.812345.6791","resource":"water","quantity":100,"warehouse":"east","expires":null}]');
INSERT INTO "facts" VALUES('roads','null');
INSERT INTO "facts" VALUES('notes','["Needs from head counts: 3, at 15 of ''water'' a person."]');
INSERT INTO "facts" VALUES('schedule_demands','{"teams":{"asked":3,"awaited":0,"answered":3,"failure":null},"volunteers":{"asked":3,"awaited":0,"answered":3,"failure":null},"crews":{"asked":3,"awaited":0,"answered":3,"failure":null},"patients":{"asked":3,"awaited":0,"answered":3,"failure":null}}');
INSERT INTO "facts" VALUES('plan_wanted','"change"');
INSERT INTO "facts" VALUES('addresses','{"url":"http://127.0.0.1:33375","broker":"mqtt://127.0.0.1:38591"}');
INSERT INTO "facts" VALUES('schedule','{"beat":1797840256.0,"attempt":2,"in_hand":null,"failure":null,"ended":1797840262.1112149,"took":0.17770688400014478}');
INSERT INTO "facts" VALUES('route_survey','{"closures":["1a28a484c647"],"older_plan":1,"dispatches":[]}');
INSERT INTO "facts" VALUES('newest_volume','[0,2]');
INSERT INTO "facts" VALUES('plan_checked_for_alerts','1');
CREATE TABLE journeys (
	dispatch TEXT NOT NULL, 
	vehicle TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (dispatch, vehicle)
);
CREATE TABLE ledger (
	id INTEGER NOT NULL, 
	time DOUBLE NOT NULL, 
	who TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	warehouse TEXT NOT NULL, 
	resource TEXT NOT NULL, 
	expires DATE NOT NULL, 
	units BIGINT NOT NULL, 
	change BIGINT NOT NULL, 
	note TEXT NOT NULL, 
	dispatch TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "ledger" VALUES(1,1.79784024665777349477e+09,'load','load','east','boat','9999-12-31',1,1,'',NULL);
INSERT INTO "ledger" VALUES(2,1.79784024665777349477e+09,'load','load','east','water','9999-12-31',4000,4000,'',NULL);
INSERT INTO "ledger" VALUES(3,1.79784024665777349477e+09,'load','load','west','boat','9999-12-31',2,2,'',NULL);
INSERT INTO "ledger" VALUES(4,1.79784024665777349477e+09,'load','load','west','water','9999-12-31',2000,2000,'',NULL);
INSERT INTO "ledger" VALUES(5,1797840256.0,'desk','receipt','east','water','2099-01-01',500,500,'પાણી',NULL);
INSERT INTO "ledger" VALUES(6,1797840256.0,'desk','transfer','east','water','2099-01-01',-200,-200,'east to west.',NULL);
INSERT INTO "ledger" VALUES(7,1797840256.0,'desk','transfer','west','water','2099-01-01',200,200,'east to west.',NULL);
INSERT INTO "ledger" VALUES(8,1797840256.0,'desk','count','east','boat','9999-12-31',1,1,'counted 2.',NULL);
INSERT INTO "ledger" VALUES(9,1797840256.0,'desk','dispatch','east','water','2099-01-01',-300,-300,'','2-7');
INSERT INTO "ledger" VALUES(10,1797840256.0,'desk','dispatch','east','water','9999-12-31',-35,-35,'','2-7');
CREATE TABLE link_reports (
	warehouse TEXT NOT NULL, 
	place TEXT NOT NULL, 
	reachable BOOLEAN NOT NULL, 
	minutes DOUBLE, 
	time DOUBLE NOT NULL, 
	who TEXT NOT NULL, 
	PRIMARY KEY (warehouse, place)
);
CREATE TABLE loaded_rows (
	table_name TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (table_name, "key")
);
INSERT INTO "loaded_rows" VALUES('vehicles','["truck-1"]','{"id":"truck-1","warehouse":"east","name":"","resource":null}');
INSERT INTO "loaded_rows" VALUES('needs','["school","boat",""]','{"place":"school","resource":"boat","quantity":2,"task":"","priority":null,"people":null,"optimistic":null,"likely":60.0,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "loaded_rows" VALUES('needs','["market","boat",""]','{"place":"market","resource":"boat","quantity":1,"task":"","priority":null,"people":null,"optimistic":null,"likely":45.0,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "loaded_rows" VALUES('needs','["riverside","boat",""]','{"place":"riverside","resource":"boat","quantity":1,"task":"","priority":null,"people":null,"optimistic":null,"likely":60.0,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "loaded_rows" VALUES('needs','["school","water",""]','{"place":"school","resource":"water","quantity":3000,"task":"","priority":null,"people":null,"optimistic":null,"likely":null,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "loaded_rows" VALUES('needs','["market","water",""]','{"place":"market","resource":"water","quantity":3750,"task":"","priority":null,"people":null,"optimistic":null,"likely":null,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "loaded_rows" VALUES('needs','["riverside","water",""]','{"place":"riverside","resource":"water","quantity":750,"task":"","priority":null,"people":null,"optimistic":null,"likely":null,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "loaded_rows" VALUES('places','["school"]','{"id":"school","lat":21.2163,"lon":72.7951,"name":"School shelter","priority":3.0,"people":null,"children":60,"adults":110,"elderly":30,"due":null,"late_cost":null}');
INSERT INTO "loaded_rows" VALUES('places','["market"]','{"id":"market","lat":21.1876,"lon":72.8153,"name":"Market camp","priority":2.0,"people":null,"children":45,"adults":180,"elderly":25,"due":null,"late_cost":null}');
INSERT INTO "loaded_rows" VALUES('places','["riverside"]','{"id":"riverside","lat":21.2409,"lon":72.8802,"name":"Riverside homes","priority":1.0,"people":null,"children":10,"adults":35,"elderly":5,"due":null,"late_cost":null}');
INSERT INTO "loaded_rows" VALUES('warehouses','["east"]','{"id":"east","lat":21.2046,"lon":72.8402,"name":"East depot"}');
INSERT INTO "loaded_rows" VALUES('warehouses','["west"]','{"id":"west","lat":21.2089,"lon":72.7768,"name":"West depot"}');
INSERT INTO "loaded_rows" VALUES('resources','["boat"]','{"id":"boat","kind":"reusable","name":"Rescue boat","unit":"","fair_share":null,"per_person":null,"gtin":"","roads":true,"speed_kmh":null}');
INSERT INTO "loaded_rows" VALUES('resources','["water"]','{"id":"water","kind":"consumable","name":"Drinking water","unit":"litres","fair_share":null,"per_person":15.0,"gtin":"","roads":true,"speed_kmh":null}');
CREATE TABLE loads (
	dispatch TEXT NOT NULL, 
	tag TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	units BIGINT NOT NULL, 
	whole BOOLEAN NOT NULL, 
	back DOUBLE, 
	PRIMARY KEY (dispatch, tag, time)
);
CREATE TABLE operation_rows (
	table_name TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (table_name, "key")
);
INSERT INTO "operation_rows" VALUES('resources','["boat"]',0,'{"id":"boat","kind":"reusable","name":"Rescue boat","unit":"","fair_share":null,"per_person":null,"gtin":"","roads":true,"speed_kmh":null}');
INSERT INTO "operation_rows" VALUES('resources','["water"]',1,'{"id":"water","kind":"consumable","name":"Drinking water","unit":"litres","fair_share":null,"per_person":15.0,"gtin":"","roads":true,"speed_kmh":null}');
INSERT INTO "operation_rows" VALUES('warehouses','["east"]',0,'{"id":"east","lat":21.2046,"lon":72.8402,"name":"East depot"}');
INSERT INTO "operation_rows" VALUES('warehouses','["west"]',1,'{"id":"west","lat":21.2089,"lon":72.7768,"name":"West depot"}');
INSERT INTO "operation_rows" VALUES('places','["school"]',0,'{"id":"school","lat":21.2163,"lon":72.7951,"name":"School shelter","priority":3.0,"people":null,"children":60,"adults":110,"elderly":30,"due":null,"late_cost":null}');
INSERT INTO "operation_rows" VALUES('places','["market"]',1,'{"id":"market","lat":21.1876,"lon":72.8153,"name":"Market camp","priority":2.0,"people":null,"children":45,"adults":180,"elderly":25,"due":null,"late_cost":null}');
INSERT INTO "operation_rows" VALUES('places','["riverside"]',2,'{"id":"riverside","lat":21.2409,"lon":72.8802,"name":"Riverside homes","priority":1.0,"people":null,"children":10,"adults":35,"elderly":5,"due":null,"late_cost":null}');
INSERT INTO "operation_rows" VALUES('needs','["school","boat",""]',0,'{"place":"school","resource":"boat","quantity":2,"task":"","priority":null,"people":null,"optimistic":null,"likely":60.0,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "operation_rows" VALUES('needs','["market","boat",""]',1,'{"place":"market","resource":"boat","quantity":1,"task":"","priority":null,"people":null,"optimistic":null,"likely":45.0,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "operation_rows" VALUES('needs','["riverside","boat",""]',2,'{"place":"riverside","resource":"boat","quantity":1,"task":"","priority":null,"people":null,"optimistic":null,"likely":60.0,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "operation_rows" VALUES('needs','["school","water",""]',3,'{"place":"school","resource":"water","quantity":3000,"task":"","priority":null,"people":null,"optimistic":null,"likely":null,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "operation_rows" VALUES('needs','["market","water",""]',4,'{"place":"market","resource":"water","quantity":3750,"task":"","priority":null,"people":null,"optimistic":null,"likely":null,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "operation_rows" VALUES('needs','["riverside","water",""]',5,'{"place":"riverside","resource":"water","quantity":750,"task":"","priority":null,"people":null,"optimistic":null,"likely":null,"pessimistic":null,"raised_at":0.0}');
INSERT INTO "operation_rows" VALUES('vehicles','["truck-1"]',0,'{"id":"truck-1","warehouse":"east","name":"","resource":null}');
CREATE TABLE plans (
	id INTEGER NOT NULL, 
	time DOUBLE NOT NULL, 
	cause TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	operation BLOB NOT NULL, 
	"plan" BLOB NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "plans" VALUES(1,1797840256.0,'start','6e91a3c7abe76599d101a12b8bc10139dc25106d5c75409be49686c5ff7f86e7','{"method":"rolling","dispatches":7,"unmet":2,"metrics":{"demand_satisfaction":0.7949999999999999,"utilisation":1.0,"completion_minutes":143.01894720045158,"mean_wait_minutes":13.20480639276861}}',X'7801CD574B8FDB3610FE2B822EB97805497EAEAF4D8FE9214D51A0412030D4784D98125592B2B15DEC7FEF37D433D9AD37E8A6480F06C4E170F871E69B871F624BCEB456928BF71F1F6255C6FBF8B3113E5EC42755F3CA52EBC4674D90D4A22248DE93932D45BD5A5B2B0F21B60F42D9C21D858552DD6ABD881BB2057ECED483E4CE2B7CB3B635A2C4A5DEB6B4885D435416A7EAD8E93D2E7A2817E1C94E58A4A95D5B7D89E6AD5535A0DE45836E0F482B8FB7BD082B5B27E922FE46589F16F105CF3B9AD6CD1D46C2B1C334DCB6CFB3244F571BACF8D1DB3CD9ADD27C74DDCFD08C4A6A8C8FA737D257A777B7D3E9ED76B31B4FFF0ECDE134A0386FE429846D0405D7F66086B842D207EACF56D45EF9FB789F2D6271164AB3230B069D2629C3B96E66F0EF6467B54CE1BB174D5DBA075E43040FFD0B334F11E5E9F388E0AD468B2F58EEE4D1183D0F5BB659CE1C7FBB869B7AC6FF1A74237724DDF1B1B1CAD8E0CB25D3A721D320437AD6CBA3D2A525847FC3EE295BED41F42CC38274495623044B2CCA763C02EA50210D88106C8CDCA8843DD19C5BD96E3BE756B606E41EE4BBA01B49513578D58430BF8670B59E21DCCD11E6D8F90684569D91E0AAE4FA3026C02A9D5178B79B25C0FB413D3A9A2AA4E70434BB0694BD37B8720968A327AFC344E06B9496AEBA050A2021C6D0BF40492F1CF28B8BD50472286CF3809BC6AB4A39AFE44001AD4EC461DE20B3981ECE7DA5608572A8789C7C376992ADD7DB74B9DDAED3DDF6F6365FAE990003DA9103D7D082ABAF47BB0AB5F07568E77CF8CF017F0FF73E4786A78505950E817CBD8B07FA7C6F423C83186CFABF20FE07523C05FDA331A35C688C135C2EF079A6A3923A747AACBCB8EBE54C83E1934435FB2CB8146048E9CE57E63C1C3E1BDDD69E502ABBADA3718DF242F74B198626BEB3115E51CD0D8357DE8ADA35C6A24CF0B29F993A12496D5C8B14EBB61C798C568CF0616C08F791C1F40583184550078DE7E9ED9D28E9A66D22873EA1292A851709769D177C4B9CA7F9E626CB6FF2EC43BADBA7AB7DB6F903DB2870F497A9D9C06F1F7E82A024A92AA10BAE4E43D5832D2A8C458B1B24544B5302565745E53DBC5954AA6E3DC3CEF2501D9180841E498523CC775CAA434F15AD376889F541D92ADE1FE02ACC89424A6A7C7110982B8D0A6EEA77241C5CB1E31F1EA1A6B591DDBBE18EA978A709BAC5D0ACD3845B5CEB9556AED7051E88664EE7D2CC91E73EC09BB08D88F0B8C97E9E1B665B53E387ED598B82151E70FA41007630D2B57585C60EA3A8DC17A13C61D60E8BE9B280E44C3A6CE066E00AAB0738DF6368870713B4FFD9EC9C8702CE2C293AE941486FA09826981A5C2D1ACCD8F11E5A9D3939BC048CC3A80E44814F98A2B86D69C27DA370D509CB0B69447D8861182EBC554D81A198C99DAFF828D8A435FADBA8D78DD94E69DC344997E11E6489C5A481A87660338ED2201C2D74BAADBD630B93E73917F098797E213084F96C763B9F8592B474618620C72BFED3D2E55149A244D2F7B3D823F43853A0F731FE854787E8604D151DA11549832476FB68B988848FB275640ED19B50C5DE4422EAFEE924F1A7C7BF01321E5626',X'7801B596DD6EE33610855F45E0CDDE0802FF49F921FA024110702DBA26228B2E25272882BC7B0FE5D896643BF52EDADC59331AF2D33933930FB28969E706B26225D9F9611B1BB22229B66DE8FE24256942BF77C37AEB7BB27AFA20EF2EF96D3CF41E49EFBE1F90B16FDD3AFFECD7DB185B3C48BE8F87343EFB1951B9247F1D5C3784E16FB2E2A8E8F72EE13C5AD192B894C21BDED695544C0A2D94A18AD754976413BAD06F115AC44AF2D3AD5FC9CAF0AAA6DC1A6E986454D992BCEE7040A5ADA5B59596E3A130469564703DF249BE5A3C0C38EDE9F9B39CB3783763D9B9F4EAF3CDBF63C107BBC95257B5E59A6923EA9A5B2D917762517211C3ED8E341A11ADB810D2D456195E1F7164C5542DB940152D742DE4EFD0DC52E6DD0D3ECDA4619442909B444C554C52936934654A327341928B18143E127587B63D42E84A50BC89FBE34D4181F680220FB8EB9A81DF6758B868EA307123B664F8FF7C7583020EB8A3C437DE12CBD8D95B1725FE133BE58E4D7D68FCBC3FAE3904BB87C16C959B9309C329FC2D2676BA8A2C953095E25C586A98AE99E435DAEB013B2D1AFC0EC3D5BC9AF4F88D0E3D4D2F2B2ACA6C2D414331C7141C7EEA780CB5790C73EA48C434ABA8E1E8A81AA34A2A8BA6CA13EC41BEE7AFC97B9CCB214FED739FF7831B0E0890DEA737DF903CEDC68CF35C3B67E4591C5C7B49997E99EB2C9C7AE8B026C665709AFCE7AA936979ED06A3E186041D62879B75F1A51F22E6F845BD7CCB53C9E92DBEAD2AC5BF55C59593EB5EF33ACB1B6C52ED4BED9B67E28D7125AEDBD8FBCEF7F89AB4C251EB14303883232B5C3685889F586B5012A16D689BE441C7C6DDE6DBC6A71651356EBAE6D00EA822C65F5F1F717CEFDDA124F4A398F5587F7967516BB03B32DAD1DA7A2C3824F7E65B945FF4C8E7298D8C324E084F2A9C102F4ADDE43356C19568482904B3FC2E2E9FE3620500FF8CCB67BCCC8E77FF02A615A7D8610F208B19F272B6B1C79967561AB1B1A266B27226ADB0922AA5B56546DDE5FE5D99E11CB4FD2F437FA7335C8D364C610D4B7D606BEF5CD7BCF46E08FDC6AD87907B8C56A696F5F40FCD3B8436E4B49C70C489BB7DEBF383975DE8F0EF110ADE1A5A3BEFBA978C304913594D4BB5A8B9D1566751BA385678227F78DFF4C526C55DB1F5AE29D6F1D00DFDAA1065E18682A9226E8A1FA33F7F14AED863A3C4AE22CF9FFF000D7F1B24');
INSERT INTO "plans" VALUES(2,1797840256.0,'request','73cd81263f0b2d0859ea718c6d96659981b344b3456093cce514eea1cc025464','{"method":"rolling","dispatches":7,"unmet":2,"metrics":{"demand_satisfaction":0.9466666666666667,"utilisation":1.0,"completion_minutes":78.0537137205943,"mean_wait_minutes":9.84068663198958}}',X'7801CD574D6FE33610FD2B822E7B710C49963FE26BDB5BB787DD2D0A3408042E35B68950A24A5276D320FFBD6FA8CFDDA4C902D9A23D1810C9E1F071E671E6F921B6E44C6B25B9787FF310AB32DEC79F8DF0F122BE53358F2CB54E7CD684995A5484990FE4644B516FD6D6CA6312CB07A16CE14EC2C2A86EB55EC40DD9023F67EA61E6E815BED9DA1A51E2506F5B5AC4AE212A8BBBEAD4D93D2E7A2817E1C94E58A4A95D5B7D89E647AB6A403D46836D0F482B8FBBBD0A2B5D2F9345FC8DB06E17F105D73B99D6CD0346C271C034C2B6CFD26596E41B8CF8D2DB6CB9CB936C0CDD4FB08C4A6A8C8FA73BD257BB77D7D3EEED76B31B77FF06CB6137A0386FE45D48DB080AA1EDC10C79C54C9FA83F5A517BE5EF8171118BB3509A035930E86499309C97DD0CF19DFCE4EB04B17BD5D5A5BBE05B113D75F31451963D8F08D16AB4F882E54E9E8CD1F3B4A59BD52CF0D7EB740CFCC7601BB913E98E8F8D55C68658AE983E0D99062FA467BD3C295D5A42FA371C9EB2D51E444F530C4897643552B0C2A06CC72DA00E15D28008C1C7C88D4AD83B9A732BDD6DE7DC4AD780DC3FCBF7C13692A26A70AB0961F612C27C3D43B89B23CCB0F20D08AD3AE381AB92EBC3F800F26446E1DD6EF6003E0CE6D1C954E1794E40D3978072F48650AE006D8CE4CB3091F81AA5A5AB6E8102781063EA5FA1A4170EEF8B8BD50472286CF3849BC6AB4A39AFE44001ADEE88D3BCC1CB627A38F7958115CAA1E2F1E3BB4A96E97ABD4D56DBED3AD96DAFAFB3D59A0930A01D39F0125A70F5ED68F3500BDF8676CE877F1DF0F708EF7364785A5856091796B78778A0CFF726C43388C1A6FF0BE27F20C553D0FF3566940B0D39C1E5029F673A29A943A7C7C88B633FCF34183E4954B3CF824B01444AB7BF32E761F3D9E8B6F68452D92D9D8C6B9417BA1FCA209AF8CC46784535370C1E792B6AD7188B32C1C35E33752492DAB8164F0C4BBD5A4A45B613F92E979B7C8BA2752494586F51861E627FDFB074FB59D5F4D143311DB12E8DB1A5AAD17AD8C70DB4CAF502F26575BB08DF6937B87D84D2081211FB4B4245040E880C96375C1AE9CF4605141D2AA7CDA56F6200ECC843F071DC1EC636751F1968425C131E509D8D6760EF4549576D1339742F4D5129BC5862D579C1778FB324DB5CA5D955967E4A76FB24DFA79BDFB18CB24B7F999A1DFCFAE9074C9424552574C13573A8C5F045056E0A21D93768AAA5C1C58FDD05E43D725C54AA6E4320D22CD46C940542E7A6C21154273790D0E945EB0D1A757D50B68AF7072410EA5548498D2F0E026AD7A890BC7E4522ED15D3E10151145A1BD9DD1BE1985A4AB2440F1B2444B2E4C6DB7AA595EB6D810753332A70C3603E7277E245F8064F5804739CE78ED9D72447E07BD638E18585602F4FE00742B3ADC118768A7E7211CA13FE0184C174584072261D1670327085D10382EFC113289D2544C94CD167A1AD30778B6EF620A437304C96D032AE160D947FBC8755E74E0E37C13BC01F08E6303314D28E9BA9269C374EE6DD6479218DAC0F390C9207346F0A48757E7259CE5BC126ADD17547BB4EFC3BA571D234BB0AE7E0ED5AE81F64B5039B729686C9D14367DBDA237B9822CF6F019799BF7A2486A01A67A7F35E18494B1766082A4FC57FA5BA77549228518A7A85F8083B7E29B0BB897F6141131DACA9A213AC2269505ADC3E5A2D22E1A3741D9943F42ED4D6779188BAFF5FCBF8F6F16F8B1984B9',X'7801B556596EDC300CBD8AA19FFE1886F6650ED10B0441A0D89A5A886D4D25394111E4EEA53C9DDD49D300F59F448AE27B141FFD8AB6218E36A30DA9D1E8721F3AB441310C839F7EA01A753EED6C6E7B97D0E6EE15BDD8E8FA3027074E2F2E65F0D80DB62DCBD4F6210CB0115D0A735CF61E0344AED1CFD94ED9E75F684321A2DBD908F7E106D7C8C6E89FE1B46CB8209C49261416D46059A3AD9F7CEAC17465ABD1A36D9FD046D1C660AA155584132C748D9E46B8A0915A63A3B9A6B0C9941235CA36813F2AA98539C36D77F76FF52516672FB08C363EB992F9475880B0552CA6319A4A221533866AC9C1EF8045F02B1B64B74723C12205658C2BA385A2660F873744184E1944914C1AC6BF82A6501C93EFDC170111DD142A0953144336EC8447DD58F6688C6C08569C2ACE09D11AAA596AA31A4129D358116908A70688F9F7D2AC3DB3179B5DBC78671AC3E35AAD0E110DE15895CA484C0427EA04875FD9E0B5EEF14CF330EC31C886613809B580930C43993E01E1139D720B81D277315C75C479B7B015DB3586FFD723B7281893F0C6572BF1419FB06BDBB14F4E95F89FADB186E33D18EF77077FA73B4E183ED911F77F5476AFC1BE28F4B10D52B67906034A2E3EBB0E15655B3C8E1A76F428BAEBED70723917865B2FB8759E60242CC27F50F963D433655C614B035B1144354C90D9141E520EA0D9A76629591E429E67F161544EFE1615528E767A2AA3AB4CAB9568874B4F38C07F197EED10929B5C022E71A398A44469096A25156520046DF42032DEA20D641E7D806599676588B5BD1FBAE8002A0808ACDDD0B93814EBB2B4DD3C64884AF432F2FE708A4121A93CFF40885E2C5C02E505A3804958C617D60AC60803E47BA1614B901CEDB31BD0E6BA4FC8DBC10F2D65FE80810BDA17120ACA7312A8640AC62893C430AAA486E1B3CE02B964812C291E59B820812DAB230742B08BEF0B145CF7DF3903F01EE00147DF02FDAFA042A39DBA8764B34F5BDB665F5E276E0C3FAF828432CCD90FBEB815873DB830EE0657361E463FC14F0404BC1D7EA3B3D343A9E1C9C9349A6359260631DA080DD94D61397E87BE3BD7A56A1BC358F5CE76551BE629A74DC5EACAE68A882A6CAB6F4B737DAB6CB583191EA6069A8854A54C7374550FA7A650B9EDD6B5B9AE1E5D6BE1DFACCABD03A34FC51603F86CFDE01A74FFF61B3F89ED6D');
CREATE TABLE positions (
	vehicle TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	tiebreak TEXT NOT NULL, 
	lat DOUBLE NOT NULL, 
	lon DOUBLE NOT NULL, 
	speed_kmh DOUBLE, 
	at_home BOOLEAN, 
	PRIMARY KEY (vehicle)
);
INSERT INTO "positions" VALUES('truck-1',1797840256.0,'truck-gps/s/0000000000000001',21.2046,72.8402,NULL,1);
CREATE TABLE readings (
	device TEXT NOT NULL, 
	stream TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	type TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	arrived DOUBLE NOT NULL, 
	lat DOUBLE, 
	lon DOUBLE, 
	speed_kmh DOUBLE, 
	tag TEXT, 
	direction TEXT, 
	warehouse TEXT, 
	vehicle TEXT, 
	note TEXT, 
	raw TEXT, 
	volume BIGINT, 
	PRIMARY KEY (device, stream, seq)
)
 WITHOUT ROWID

;
INSERT INTO "readings" VALUES('door','s',1,'tag',1797840256.0,1797840256.0,NULL,NULL,NULL,'urn:epc:id:sgtin:0614141.812345.6789','out','east',NULL,NULL,NULL,0);
INSERT INTO "readings" VALUES('door','s',2,'tag',1797840256.0,1797840256.0,NULL,NULL,NULL,'04A1B2C3','in','east',NULL,NULL,NULL,0);
INSERT INTO "readings" VALUES('door','s',3,'rejected',1797840256.0,1797840256.0,NULL,NULL,NULL,NULL,NULL,'east',NULL,'Invalid value ''nonsense'' - at `$.type`','{"seq": 3, "type": "nonsense"}',NULL);
INSERT INTO "readings" VALUES('truck-gps','s',1,'gps',1797840256.0,1797840256.0,21.2046,72.8402,NULL,NULL,NULL,NULL,'truck-1',NULL,NULL,NULL);
CREATE TABLE request_receipts (
	who TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	fingerprint TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	status INTEGER, 
	media_type TEXT, 
	body BLOB, 
	PRIMARY KEY (who, "key")
);
CREATE TABLE road_ends (
	place TEXT NOT NULL, 
	lat DOUBLE NOT NULL, 
	lon DOUBLE NOT NULL, 
	PRIMARY KEY (place)
);
CREATE TABLE road_files (
	name TEXT NOT NULL, 
	content BLOB NOT NULL, 
	PRIMARY KEY (name)
);
CREATE TABLE schedules (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	kind TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	body TEXT NOT NULL
);
CREATE TABLE sessions (
	secret_hash TEXT NOT NULL, 
	token_hash TEXT NOT NULL, 
	expires DOUBLE NOT NULL, 
	PRIMARY KEY (secret_hash)
);
CREATE TABLE sightings (
	tag TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	tiebreak TEXT NOT NULL, 
	warehouse TEXT, 
	vehicle TEXT, 
	PRIMARY KEY (tag)
);
INSERT INTO "sightings" VALUES('urn:epc:id:sgtin:0614141.812345.6789',1797840256.0,'door/s/0000000000000001',NULL,NULL);
INSERT INTO "sightings" VALUES('04A1B2C3',1797840256.0,'door/s/0000000000000002','east',NULL);
CREATE TABLE tags (
	tag TEXT NOT NULL, 
	resource TEXT NOT NULL, 
	quantity BIGINT NOT NULL, 
	warehouse TEXT, 
	expires DATE, 
	source TEXT NOT NULL, 
	PRIMARY KEY (tag)
);
INSERT INTO "tags" VALUES('urn:epc:id:sgtin:0614141.812345.6789','water',100,'east',NULL,'file');
INSERT INTO "tags" VALUES('urn:epc:id:sgtin:0614141.812345.6790','water',100,'east',NULL,'file');
INSERT INTO "tags" VALUES('urn:epc:id:sgtin:0614141.812345.6791','water',100,'east',NULL,'file');
CREATE TABLE trips (
	vehicle TEXT NOT NULL, 
	departed DOUBLE NOT NULL, 
	warehouse TEXT NOT NULL, 
	place TEXT NOT NULL, 
	minutes DOUBLE NOT NULL, 
	planned_minutes DOUBLE NOT NULL, 
	km DOUBLE NOT NULL, 
	route TEXT NOT NULL, 
	basis TEXT NOT NULL, 
	PRIMARY KEY (vehicle, departed)
);
CREATE TABLE users (
	name TEXT NOT NULL, 
	role TEXT NOT NULL, 
	token_hash TEXT NOT NULL, 
	revoked DOUBLE, 
	vehicle TEXT, 
	place TEXT, 
	person TEXT, 
	PRIMARY KEY (name), 
	UNIQUE (token_hash)
);
INSERT INTO "users" VALUES('driver','field','3908b867ab0146c5ac102fdda090a1a349b1ac274914940995b99ed3f01709f8',NULL,NULL,NULL,NULL);
INSERT INTO "users" VALUES('desk','coordinator','fe9076dc81906fc16107ab7de980b78dc25bb4a56f79df4af43c23832d06e639',NULL,NULL,NULL,NULL);
CREATE INDEX alerts_standing ON alerts (cleared, kind);
CREATE INDEX assignments_by_person ON assignments (kind, who);
CREATE INDEX closures_standing ON closures (ended, expires);
CREATE INDEX ix_dispatches_departed ON dispatches (departed);
CREATE INDEX ix_dispatches_open ON dispatches (open);
CREATE INDEX ix_dispatches_plan ON dispatches ("plan");
CREATE INDEX ix_ledger_dispatch ON ledger (dispatch);
CREATE INDEX ledger_by_kind ON ledger (kind, time);
CREATE INDEX ix_loads_time ON loads (time);
CREATE INDEX readings_of_tag ON readings (volume, tag, time) WHERE type = 'tag';
CREATE INDEX readings_rejected ON readings (device, arrived) WHERE type = 'rejected';
CREATE INDEX readings_track ON readings (vehicle, time) WHERE lat IS NOT NULL;
CREATE INDEX request_receipts_by_time ON request_receipts (time);
CREATE INDEX trips_by_time ON trips (departed);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('events',30);
COMMIT;
