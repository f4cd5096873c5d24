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
INSERT INTO "audit" VALUES(1,1.79784226705515623088e+09,'(command line)',NULL,'user add driver --role field','',NULL);
INSERT INTO "audit" VALUES(2,1.79784226788133454327e+09,'(command line)',NULL,'user add desk --role coordinator','',NULL);
INSERT INTO "audit" VALUES(3,1.79784226858263325695e+09,'(command line)',NULL,'device add door','',NULL);
INSERT INTO "audit" VALUES(4,1.79784226938564395902e+09,'(command line)',NULL,'device add truck-gps','',NULL);
INSERT INTO "audit" VALUES(5,1797842270.0,'desk','127.0.0.1','POST /api/v1/stock/receipts','{"warehouse":"east","resource":"water","quantity":500,"expires":"2099-01-01","note":"પાણી"}',201);
INSERT INTO "audit" VALUES(6,1797842270.0,'desk','127.0.0.1','POST /api/v1/stock/transfers','{"warehouse":"east","resource":"water","quantity":200,"to":"west"}',201);
INSERT INTO "audit" VALUES(7,1797842270.0,'desk','127.0.0.1','POST /api/v1/stock/counts','{"warehouse":"east","resource":"boat","quantity":2}',201);
INSERT INTO "audit" VALUES(8,1797842270.0,'desk','127.0.0.1','POST /api/v1/closures','{"type":"LineString","coordinates":[[72.9,21.3],[72.91,21.3]]}',201);
INSERT INTO "audit" VALUES(9,1797842270.0,'desk','127.0.0.1','POST /api/v1/plans','',200);
INSERT INTO "audit" VALUES(10,1797842270.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-3/confirm','',200);
INSERT INTO "audit" VALUES(11,1797842270.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-7/confirm','',200);
INSERT INTO "audit" VALUES(12,1797842270.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-7/depart','',200);
INSERT INTO "audit" VALUES(13,1797842270.0,'desk','127.0.0.1','POST /api/v1/dispatches/2-7/deliver','{"quantity":1}',200);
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
INSERT INTO "closures" VALUES('2f663c1b29f4','2f663c1b29f4','{"id":"2f663c1b29f4","geometry":{"type":"LineString","coordinates":[[72.9,21.3],[72.91,21.3]]},"source":"desk","reason":"","expires":null,"slow":null}','desk',1797842270.0,NULL,NULL);
CREATE TABLE counts (
	warehouse TEXT NOT NULL, 
	resource TEXT NOT NULL, 
	time DOUBLE NOT NULL, 
	PRIMARY KEY (warehouse, resource)
);
INSERT INTO "counts" VALUES('east','boat',1797842270.0);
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
	clock TEXT, 
	PRIMARY KEY (id), 
	UNIQUE (secret_hash)
);
INSERT INTO "devices" VALUES('door','83059580e4b9d63a429fe8b86e132d561038f514e747cad4194322010062138c','$7$101$1t9zdIE9/vvcMHv5$XnGoofkpfqUJ/ya4skP9T9s/GH1sf2bYDRkb74xB8eQbn0aKHVgAz+JURySBQyV6fl49b5ie1nzRBBv6DsNbaQ==',NULL,'east',NULL,1797842270.0,2,1,NULL,NULL);
INSERT INTO "devices" VALUES('truck-gps','e889dc7f5281e8ef4e302cfdba6ccfb9930306ba1240096d7d1d401cf09f2179','$7$101$vC9gV/pWVU5XaZi+$ytegRLDkif0XsIlpcCf+crN1qfTdFh7vEYSh9qXE2uomvWwUgtSYyDjP9T7WVXqNfiGx4GCYCcXIOGYZun4Meg==',NULL,NULL,'truck-1',1797842270.0,1,0,NULL,NULL);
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
INSERT INTO "dispatches" VALUES(1,'2-3',2,'riverside','boat','','confirmed',1,1,0,0,1797842270.0,NULL,'{"id":"2-3","plan":2,"warehouse":"east","place":"riverside","resource":"boat","task":"","quantity":1,"reusable":true,"status":"confirmed","vehicles":[],"vehicle_units":0,"assignee":null,"minutes":18.05,"task_minutes":60.0,"km":7.522380716914291,"route":[],"loaded":0,"delivered":0,"leaves":"2026-12-21T08:37:50Z","confirmed":"2026-12-21T08:37:50Z","departed":null,"arrived":null,"finished":null,"returned":null,"steps":[{"status":"confirmed","who":"desk","time":"2026-12-21T08:37:50Z"}]}');
INSERT INTO "dispatches" VALUES(2,'2-7',2,'riverside','water','','done',1,0,1,0,1797842270.0,1797842270.0,'{"id":"2-7","plan":2,"warehouse":"east","place":"riverside","resource":"water","task":"","quantity":335,"reusable":false,"status":"done","vehicles":["truck-1"],"vehicle_units":0,"assignee":null,"minutes":18.05,"task_minutes":30.0,"km":7.522380716914291,"route":[],"loaded":0,"delivered":1,"leaves":"2026-12-21T08:37:50Z","confirmed":"2026-12-21T08:37:50Z","departed":"2026-12-21T08:37:50Z","arrived":null,"finished":"2026-12-21T08:37:50Z","returned":null,"steps":[{"status":"confirmed","who":"desk","time":"2026-12-21T08:37:50Z"},{"status":"under_way","who":"desk","time":"2026-12-21T08:37:50Z"},{"status":"done","who":"desk","time":"2026-12-21T08:37:50Z"}]}');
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
INSERT INTO "events" VALUES(14,'vehicles','{"items":[{"id":"truck-1","lat":21.2046,"lon":72.8402,"time":"2026-12-21T08:37:50Z","speed_kmh":null,"status":"at_warehouse"}]}');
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
INSERT INTO "facts" VALUES('started','1797842266.2341826');
INSERT INTO "facts" VALUES('loaded_settings','{"name":"My operation","note":"Made-up sample data.","start":null,"timezone":"UTC","decimal_mark":null,"date_order":null,"encoding":"","cycle_minutes":120.0,"schedule_seconds":3.0,"auto_confirm":false,"accept_far_points":false,"columns":{},"allocation":{"priority":0.5,"people":0.25,"utilisation":0.05,"transport":0.15,"task":0.05},"ranking":{"priority":0.25,"children":0.2,"elderly":0.12,"adults":0.08,"unmet":0.1,"waited":0.1,"task":0.05,"travel":0.1},"travel":{"detour":1.3,"speed_kmh":25.0,"road_speed_factor":0.6,"snap_km":5.0},"tracking":{"enter_metres":200.0,"leave_metres":400.0,"dwell_minutes":2.0,"trip_hours":24.0,"stalled_minutes":15.0,"silent_minutes":30.0,"overdue_factor":1.5,"overdue_minutes":30.0,"urgent_priority":null},"volunteers":{"period_minutes":30.0},"crews":{"limit":null,"deadline":null}}');
INSERT INTO "facts" VALUES('opening_stock','[["east","boat",1],["east","water",4000],["west","boat",2],["west","water",2000]]');
INSERT INTO "facts" VALUES('plan_wanted','"change"');
INSERT INTO "facts" VALUES('loaded_tags','[{"tag":"urn:epc:id:sgtin:0614141.812345.6789","resource":"water","quantity":100,"warehouse":"east","expires":null},{"tag":"urn:epc:id:sgtin:0614141.812345.6790","resource":"water","quantity":100,"warehouse":"east","expires":null},{"tag":"urn:epc:id:sgtin:0614141.812345.6791","resource":"water","quantity":100,"warehouse":"east","expires":null}]');
INSERT INTO "facts" VALUES('roads','null');
INSERT INTO "facts" VALUES('notes','["Needs from head counts: 3, at 15 of ''water'' a person."]');
INSERT INTO "facts" VALUES('schedule_demands','{"teams":{"asked":3,"awaited":0,"answered":3,"failure":null},"volunteers":{"asked":3,"awaited":0,"answered":3,"failure":null},"crews":{"asked":3,"awaited":0,"answered":3,"failure":null},"patients":{"asked":3,"awaited":0,"answered":3,"failure":null}}');
INSERT INTO "facts" VALUES('addresses','{"url":"http://127.0.0.1:42385","broker":"mqtt://127.0.0.1:40765"}');
INSERT INTO "facts" VALUES('schedule','{"beat":1797842270.0,"attempt":2,"in_hand":null,"failure":null,"ended":1797842271.7652838,"took":0.007070059999023215}');
INSERT INTO "facts" VALUES('route_survey','{"closures":["2f663c1b29f4"],"older_plan":1,"dispatches":[]}');
INSERT INTO "facts" VALUES('plan_checked_for_alerts','1');
INSERT INTO "facts" VALUES('newest_volume','[0,2]');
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
INSERT INTO "ledger" VALUES(1,1.79784226623418259619e+09,'load','load','east','boat','9999-12-31',1,1,'',NULL);
INSERT INTO "ledger" VALUES(2,1.79784226623418259619e+09,'load','load','east','water','9999-12-31',4000,4000,'',NULL);
INSERT INTO "ledger" VALUES(3,1.79784226623418259619e+09,'load','load','west','boat','9999-12-31',2,2,'',NULL);
INSERT INTO "ledger" VALUES(4,1.79784226623418259619e+09,'load','load','west','water','9999-12-31',2000,2000,'',NULL);
INSERT INTO "ledger" VALUES(5,1797842270.0,'desk','receipt','east','water','2099-01-01',500,500,'પાણી',NULL);
INSERT INTO "ledger" VALUES(6,1797842270.0,'desk','transfer','east','water','2099-01-01',-200,-200,'east to west.',NULL);
INSERT INTO "ledger" VALUES(7,1797842270.0,'desk','transfer','west','water','2099-01-01',200,200,'east to west.',NULL);
INSERT INTO "ledger" VALUES(8,1797842270.0,'desk','count','east','boat','9999-12-31',1,1,'counted 2.',NULL);
INSERT INTO "ledger" VALUES(9,1797842270.0,'desk','dispatch','east','water','2099-01-01',-300,-300,'','2-7');
INSERT INTO "ledger" VALUES(10,1797842270.0,'desk','dispatch','east','water','9999-12-31',-35,-35,'','2-7');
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
INSERT INTO "plans" VALUES(1,1797842270.0,'start','14bb696dbdcc763dab78f741a725342e90571b96f3acaf9d021d3792bea29814','{"method":"rolling","dispatches":7,"unmet":2,"metrics":{"demand_satisfaction":0.7949999999999999,"utilisation":1.0,"completion_minutes":143.01894720045158,"mean_wait_minutes":13.20480639276861}}',X'7801CD57DB6EDC3610FD15412F79590BBAECCDFBDAF6317D4853146810080C35EB254C892A49ED2235FCEF3D435D13BBEBA04ED11A30200E87C3C39933977D882D39D359492E3E7C788855151FE24F46F87815DFAB8657963A273E6982A4113541F28E9CEC281AD4BA467908B17D14CA96EE242C949A4EEB55DC922DF1EF4C334AEEBCC2376B5B232A5CEA6D47ABD8B54455795F9F7ABDC7D500E5223CD9198B348DEBEA2FD1FC685503A877D1A83B00D2CAE36D2FC2CA3649BA8ABF11D6C7557CC1F34EA6734B879170EC300DB71DF22CC9D3F5162B7EF42E4FF6EB349F5CF71334A38A5AE3E3F98DF4D5E9FDED7C7AB7DBEEA7D3BF41733C0D28CE1B791FC23681826B0730635C211902F547271AAFFCE7F890AD6271164AB3234B069D2629C3B96E66F4EF6C675DA4F0DD8BA62EFD03AF218287FE8199A788F2F47944F056ABC5172C77F2648C5E862DDB160BC7DF6EE0A681F1BF04DDC89D48F77C6CAD3236F8B260FAB4645A64C8C07A7952BAB284F06FD93D55A73D889E655890AEC86A84A0C0A2EAA623A00E95D28008C1C6C48D5AD87B5A722BDBEF96DCCA36803C807C1B742329EA16AF9A11E6D710AE370B84FB25C21C3BDF80D0AA33125C555C1FA60458A70B0AEFF78B047837AA47275387F49C8166D780B2F7465716803679F23A4C04BE4169E9AB5BA00012620AFD0B94F4C221BFB858CD20C7C2B60CB869BDAA95F34A8E14D0EA9E38CC5B6416D3C3B9AF14AC500E158F93EF063ADB7CB72DB67951DC6E37F8DB330146B41307AEA105575F8F761D6AE1EBD02EF9F0AF03FE1EEE7D8E0C4F0B0B2A1D02F97A178FF4F9DE847806F16EF3BF41FC37A4780AFABFC68C72A1314E70B9C0E7994E4AEAD0E9B1F2E26E90330DC64F12F5E2B3E4528021A53F5F9BF378F86C74D77842A9ECB74EC6B5CA0B3D2C65189AF8CE5678450D370C5E792B1AD71A8B32C1CB6166EA4924B5711D52ACDF72E4315A31C287A9217C8E0CA62F18C428823A683C4F6F6F4545375D1B39F4094D5125BC48B0EBBCE05BE23CCDB737597E9367EFD3FDA1D81D36E9EFD84681A33F4DC3067E7DFF03041549550B5D72751AAB1E6C51692C5ADC28A1469A0AB0FA2A2A3FC39B65AD9ACE33EC2C0FD5110948E891543AC27CC7A53AF454D1798396D81C95ADE3C311AEC29C28A4A4D6974781B9D2A8E0A66147C2C1353BFEE1116A5A1BD9BF1BEE988B779AA05B8CCD3A4DB8C5755E69E5065DE08168E1F434C95810FA006FC23622C2E326FB7969986DCD8D1FB6172D0A5678C0190601D8C148D735351A3B262F54EE8B509E306B87C57C594072261D3670337085D5039CEF31B4C38309DAFF6276CE4301679694BDF428A437504C134C0DAE112D66ECF800ADDE9C1C5F02C6615407A2C0274C51DCB634E1BE49B8EE85D58534A23EC6300C17DEAAB6C450CCE4CED77C146CD21AFD6DD2EBC76CA7346E9AA545B8075962316920AA3DD88CA3340A270BBD6E67EFD8C2EC79CE053C66995F080C613E5BDCCE67A1242D5D9821C8F19A7FB4F4795491A890F4C32CF6083DCE14E87D887FE6D1213A5A5347276845D22089DD212A5691F051B689CC317A13AAD89B4844FD2F9D24FEF8F817F5B4561E',X'7801B5565B6EE33810BC8AC09FF91104BE49F9107B8120083816BD26228B5E4A4EB00872F72DCAB12DC976D633D8F59FD4CD6697AABADA1F6413D3CE0D64C54AB2F3C336366445526CDBD0FD494AD2847EEF86F5D6F764F5F441DE5DF2DB78E83D92DE7D3F2063DFBA757EECD7DB185BBC48BE8F8734BEFB1951B9247F1D5C3784E16FB2E2A8E8F72EE13E5AD192B894C21B4EEB4A2A268516CA50C56BAA4BB2095DE8B7082D6225F9E9D6AF64657855536E0D374C32AA6C495E77B8A0D2D6D2DA4ACBF15218A34A32B81EF924B7160F036E7B7AFE2CE758BC9B61D9B9F4EA73E7DF61C107BB89A5AE6ACB35D346D435B75A22EF8445C9450CDD1DD16844B4E24248535B65787D84232BA66AC905AA68A16B217F07CD2D66DEDDE0D38C1A462908B98988A98A496A321A4D9992CC5C20C9450C0C1F117587B63D82D095A03889FE715250407B809107D4758D81DFC7B050D15461E2466C89E1FFD3D50D1450C01D26BED19658C6CEDABA30F19FC8294F6CEA43E3E7F3718D43B07B3098ADF27032613885BEC5444E57912513A6529C0B4B0DD33593BCC6783D20A7C580DFC170E5579319BF31A127F7B2A2A2CCD61268287C4C41E1A78987A9CD63F0A92322A659450DC744D5B02AA92C862A3BD883F89EBF9CF7E8CB21BBF679CEFBC10D070448EFD39B6F4876BB31E3EC6BE78CECC5C1B59794E997B9CEC2AD870E6B625C0627E73F579DB8E5B51A8C861A1278881D3AEBE24B3F44F8F885BDDCE5A9E4B48B6FAB4AF16F55D17272DD6B5E6779834DAA7DB17DF34E9C1857E2BA8DBDEF7C8FAF492B5CB54E01C6191C59A1D914221EB1D6C02442DBD036C9031D1B779B6F1B9F5A44D5B8E99A433BA08A189FBE3EE278EEDDA124F8C321CD0D6C125B00BB003F68E5286D3D161C927BF32DCA2F66E4F39446461A27084F2C9C205E98BA89CF5805556220A510CCF2BB70F91C2E5600E09FE1F2195E66C7DEBF00D38A53ECB007208B19E4A5B7B1C731CFA434C2C68A9AD1CA99B4C24AAA94D696197517F7EFD20CE580CA5F06FD1DCF5035C630853524F581ADBD735DF3D2BB21F41BB71E429E315A995AD6D31F8677086DC86939E10827EEF6ADCF2F5E76A1C3DF2314BC655A3BEFBA970C619226329B966A5143B7566752BA385678227F78DFF4C526C55DB1F5AE29D6F1D00DFDAA1065E18682A9226E8A1FA33E7F14AED863A3C4AE22CF9FFF0001051B1E');
INSERT INTO "plans" VALUES(2,1797842270.0,'request','59b6f37bd866c3f86b316e55838c271a6268a88c12fd540ab70d4749f88d8ac1','{"method":"rolling","dispatches":7,"unmet":2,"metrics":{"demand_satisfaction":0.9466666666666667,"utilisation":1.0,"completion_minutes":78.0537137205943,"mean_wait_minutes":9.84068663198958}}',X'7801CD57DB6EDC3610FD15412F79592F74D99BF7B5ED5BD38724458106864053B3BB84295125A9DDBA86FFBD67A86B62D70EE014AD01032239240F67CECC9C7D882D39D35A492EDE7F7E885519EFE35B237CBC88EF54CD234BAD13B79A30538B8A30F3819C6C29EACDDA5A794C62F920942DDC495818D5ADD68BB8215BE0DF997A98397A856FB6B64694B8D4DB9616B16B88CAE2AE3A75768F8B1ECA4578B21316696AD7565FA2F9D1AA1A508FD160DB03D2CAE36DAFC24AD7CB64117F23AC9B457CC1F34EA67573879170EC300DB7EDB3749925AB0D46FCE86DB6DCAD926C74DD4FB08C4A6A8C8FA737D257BB77D7D3EEED76B31B77FF06CB6137A0386FE45D08DB080AAEEDC10C71C54C1FA83F5A517BE5EF8171118BB3509A1D5930E86499309C978F19FC3B9DB35A27F0DDAB475DBA07BE15D1D3639E22CAB2E711C15B8D165FB0DCC993317A1EB67493CF1C7FBD4E47C77F0CB6913B91EEF8D858656CF065CEF469C834C8909EF5F2A4746909E1DFB07BCA567B103D4D31205D92D508418E41D98E5B401D2AA40111C21923372A61EF68CEAD74B79D732B5D03729F96EF836D2445D5E05513C2EC2584ABF50CE16E8E30C3CA3720B4EA8C045725D787310156C98CC2BBDD2C013E0CE6D1C954213D27A0E94B40D97B832B73401B3DF9324C04BE4669E9AA5BA00012620CFD2B94F4C221BFB8584D2087C2360FB869BCAA94F34A0E14D0EA8E38CC1B6416D3C3B9AF0CAC500E158F93EF0A369B6CBBC937599E5F6FD6F8DB310106B423075E420BAEBE1DED2AD4C2B7A19DF3E15F07FC3DDCFB1C199E16963CE1C2F276170FF4F9DE847806F176FDBF41FC0FA4780AFABFC68C72A12127B85CE0F34C272575E8F4187971ECE79906C327896AF65970298048E9F657E63C6C3E1BDDD69E502ABBA593718DF242F743194413DFD908AFA8E686C1236F45ED1A63512678D86BA68E44521BD722C5B0D4ABA5ECB0D9E432BDCDAE0F2B14AD23A1C47A8B32F410FBFB86A5DBCFAAA68F1E8AE98875698C2D558DD6C3677C8656B95E40BEE4378BF09D76839B47288D2011B1BF245444E080C86079C3A591FE6C5440D1A172DA5CFA2606C08E3C041FFBED616C53F7918126C4337102AAB3F10CECBD28E9AA6D2287EEA5292A85174BAC3A2FF8ED7196649BAB34BBCAD24FC96E9F6FF7EBE4772CA3ECD25FA6E6037EFDF403264A92AA12BAE09A39D4629C45055E0A21D93768AAA5C1C38FDD03E43D625C54AA6E8323D22CD46C940542E7A6C21154273790D0E945EB0D1A757D50B68AF7070410EA5548498D2F0E026AD7A810BC7E4522EC15D3E1015E145A1BD9BD1BEE985A4AB2440F1B2444B2E4C6DB7AA595EB6D810753332A24CB94274277E2459C0D9EB008663FCF0FE6B3263982B3678D13A7B010ECE509CE81D06C6B3086F520FAC945284FF8051006D36501C9997458C0CDC015460F70BE074FA07496102533459F85B6C2DC2DBAD98390DEC0305942CBB85A3450FEF11E56DD71727809F2003F2098C3CC50483B6EA69A70DF38B9EA26CB0B69447D8861903CA0795340AA73CA652BDE0A36698DAE3BDA75E2DF298D9BA6D93CDC83DCB5D03F886A0736E5280D93E3099D6D6B8F7CC2E479CE053C669EF5080C4135CE6EE7BD3092962ECC10549E8A7F4A7579549228518A7A85F8083BCE14D87D8E7F6141131DACA9A213AC2269505ADC3ECA1791F051BA8ECC217A176AEBBB4844DDEFAF657CF3F8370FFC84E2',X'7801B556DB6EE42810FD158B9779B12C6E06DC1FB13F104511B1E96D14B7E9059C6814E5DFE7E09EBEA693CD441ABF4115459D53D429BF9275885B9BC98AD564EBF2260C64456218473FFD4B6A32F8B4B3B9DFB8445677AFE4C546B7097372707A7129C36337DABE2C53BF0961C4467429CC71D97B0C885C93FF663B659F7F92154744B7B311F7D186D6C4C6E89F715A35B2655228D16ADAF28EAA9AACFDE4D306A62B5B4D1E6DFF44569A371DE54673CD24A3ADA9C9D3161734CA18DA1969383685D66D4DB24DF02725B53067DC7677FF565F6271F602CBD6C6275732FF0C0B08BB89A56B3AC315535A741D374AC2EF80A595573664B747A360512D1742EACEB49A777B38B2616D27B94014255427E477D0148A63F283FB2620669A4225139A5364234E78F43BCB1E4DA71A46B5E45A4AC68C41354B6D74D3722E0CD54C754CF20EC4FC79696E3DB3179B5DBC786786E271DDAC0E6B1B26A92E955194B592E9131C7965C36BDDE399E671DC63508DA038895AE0A4A028D317207CA153DE43E0FC430C571D71DE2DE286ED1AC3DFEB91F728845078E3372BF1499F886BDBB14F4E95F89BAD710BC747303EEE0EF941779C307CB123EE7FABEC5E837D51E8631BA46CF30C03492E3EBB8114655B3C8E1A76F428BAEBED7872391786F75EB8759E301216E13FA8FC31EA9932DE60CB80AD08510D13329BC243CA019A7D6A9692E521E479169F4695ECFFA222E568A7A732BACAB4BA11ED70E90907FC97E1D78F21B9C92570491B2D1467DA28A895D25C4008FAE82132DE9215328F3E6059E6591962FDC68F4374800A01C1DA8D838B63B12E4B3BCC634654669691F79B530A85E4EAFC8310BD585C82F2C251710D95C140C058C087F1B6171AB104C9D13EBB91ACAEFB84BD1DFCC852E64F18B8A07D21A1A03C27812BA1314685629D403606C3E7360BEC9205B6A47864E18204B1AC8E1CB4ADB8F8BE41C175FF9D3380F780071C7D0FFA5FA1425B3B0D0FC9669FD6B6CFBEBC4EDA74F2BC0A0A6598B31F7D712B0E7B7061BB1B5DD978D8FA093F1108F87EF86D9D9D1E4A0D4F4E5D6324556562B0CE74AD417653588EDF917F9C1B52B58E615B6D9C1DAA3ECC534EAB4AD495CD156BABB0AE7E2CCDF5A3B2D50E333C4C0D9A8855A54C7374D506A7A650B9F5DAF5B9AE1E5D6FF16F56E58D83D1A7628B013E6B3FBA86DCBFFD023827ED69');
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
INSERT INTO "positions" VALUES('truck-1',1797842270.0,'truck-gps/s/0000000000000001',21.2046,72.8402,NULL,1);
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
INSERT INTO "readings" VALUES('door','s',1,'tag',1797842270.0,1797842270.0,NULL,NULL,NULL,'urn:epc:id:sgtin:0614141.812345.6789','out','east',NULL,NULL,NULL,0);
INSERT INTO "readings" VALUES('door','s',2,'tag',1797842270.0,1797842270.0,NULL,NULL,NULL,'04A1B2C3','in','east',NULL,NULL,NULL,0);
INSERT INTO "readings" VALUES('door','s',3,'rejected',1797842270.0,1797842270.0,NULL,NULL,NULL,NULL,NULL,'east',NULL,'Invalid value ''nonsense'' - at `$.type`','{"seq": 3, "type": "nonsense"}',NULL);
INSERT INTO "readings" VALUES('truck-gps','s',1,'gps',1797842270.0,1797842270.0,21.2046,72.8402,NULL,NULL,NULL,NULL,'truck-1',NULL,NULL,NULL);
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
INSERT INTO "sightings" VALUES('urn:epc:id:sgtin:0614141.812345.6789',1797842270.0,'door/s/0000000000000001',NULL,NULL);
INSERT INTO "sightings" VALUES('04A1B2C3',1797842270.0,'door/s/0000000000000002','east',NULL);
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
INSERT INTO "users" VALUES('driver','field','f74124bf199357929da3641d2d1abbd6c4d75826caba085a1b4ff6c32974f128',NULL,NULL,NULL,NULL);
INSERT INTO "users" VALUES('desk','coordinator','94c52ac4c72d5ff2480ba3b4e4613d3273c724272d2984ebb20d454e619f95b6',NULL,NULL,NULL,NULL);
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
