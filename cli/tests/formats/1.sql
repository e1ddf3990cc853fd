-- The rows of a database in format 1, whose schema is the first migration.
PRAGMA foreign_keys = OFF;
INSERT INTO "campaign_compilers" VALUES(1,0,1);
INSERT INTO "campaign_compilers" VALUES(1,1,2);
INSERT INTO "campaigns" VALUES(1,'b531b474-bd76-4975-82d8-21f89dfae3a1','corpus 626f82a0a9953cab; seed 0; end 3; pruning true; compilers ["host", "host,borrowck=polonius"]
rustc 1.95.0 (59807616e 2026-04-14)
binary: rustc
commit-hash: 59807616e1fa2540724bfbac14d7976d7e4a3860
commit-date: 2026-04-14
host: x86_64-unknown-linux-gnu
release: 1.95.0
LLVM version: 22.1.2
rustc 1.95.0 (59807616e 2026-04-14)
binary: rustc
commit-hash: 59807616e1fa2540724bfbac14d7976d7e4a3860
commit-date: 2026-04-14
host: x86_64-unknown-linux-gnu
release: 1.95.0
LLVM version: 22.1.2
','corpus 626f82a0a9953cab','{"space":null,"random":null,"corpus":".","compiler":["host","host,borrowck=polonius"],"seed":null,"time":null,"limit":null,"shard":null,"no-prune":false,"keep-all":false,"fail-on":null,"jobs":null,"batch-size":null,"timeout":null,"db":null,"resume":false}',0,1,'complete','2026-12-20T05:27:00.921Z',0.408924107,3,3,0,0);
INSERT INTO "cases" VALUES(1,'3167497e1b25',66,'fn main() { let mut x = 0; let mut y = &mut x; y = &mut x; y; x; }','{ let mut x = 0; let mut y = &mut x; y = &mut x; }',NULL,'With borrows ending before their variable is overwritten, FR accepts `{ let mut x = 0; let mut y = &mut x; y = &mut x; y; !x; }`.',0);
INSERT INTO "cases" VALUES(2,'c9bb97de7f93',85,'fn pick(p: &mut i32, c: bool) -> &mut i32 { let q = &mut *p; if c { q } else { p } }
',NULL,'fn pick(p: &mut i32, c: bool) -> &mut i32 { let q = &mut *p; if c { &mut *q } else { &mut *p } } fn main() { }','Each compiler agrees with the model of its own borrow checker and edition.',0);
INSERT INTO "cases" VALUES(3,'ed8dd9c76e86',78,'fn main() { let mut x = 0; let mut y = Box::new(&x); y = Box::new(&y); y; x; }','{ let mut x = 0; let mut y = box &x; y = box &y; }','fn main() { let mut x = 0; let mut y = Box::new(&x); y = Box::new(&***&y); y; x; }','With deref coercions written out, FR accepts `{ let mut x = 0; let mut y = box &x; y = box !*y; y; !x; }`.',0);
INSERT INTO "compilers" VALUES(1,'host','1.95.0','rustc 1.95.0 (59807616e 2026-04-14)
binary: rustc
commit-hash: 59807616e1fa2540724bfbac14d7976d7e4a3860
commit-date: 2026-04-14
host: x86_64-unknown-linux-gnu
release: 1.95.0
LLVM version: 22.1.2','2021','nll','');
INSERT INTO "compilers" VALUES(2,'host,borrowck=polonius','1.95.0','rustc 1.95.0 (59807616e 2026-04-14)
binary: rustc
commit-hash: 59807616e1fa2540724bfbac14d7976d7e4a3860
commit-date: 2026-04-14
host: x86_64-unknown-linux-gnu
release: 1.95.0
LLVM version: 22.1.2','2021','polonius','');
INSERT INTO "findings" VALUES('3167497e1b25','explained','overwritten-borrow','','Rust sees that a borrow is dead when its variable is about to be overwritten','new');
INSERT INTO "findings" VALUES('c9bb97de7f93','mode-split','polonius-accepts-more','polonius accepts and nll rejects, as the models predict: a loan must outlive the function on one path only','polonius accepts and nll rejects, as the models predict: a loan must outlive the function on one path only','new');
INSERT INTO "findings" VALUES('ed8dd9c76e86','explained','deref-coercion','','Rust dereferences a reference until it has the expected type','new');
INSERT INTO "reference_verdicts" VALUES(1,'execution','ok',NULL);
INSERT INTO "reference_verdicts" VALUES(1,'fr_inferred','reject','T-MutBorrow: `x` is write prohibited by the borrow in `y`');
INSERT INTO "reference_verdicts" VALUES(1,'nll','accept',NULL);
INSERT INTO "reference_verdicts" VALUES(1,'polonius','accept',NULL);
INSERT INTO "reference_verdicts" VALUES(2,'execution','ok',NULL);
INSERT INTO "reference_verdicts" VALUES(2,'fr_inferred','outside','FR has only `mut` parameters');
INSERT INTO "reference_verdicts" VALUES(2,'nll','reject','E0499 `*p` is borrowed as mutable while a mutable borrow of it must outlive the function');
INSERT INTO "reference_verdicts" VALUES(2,'polonius','accept',NULL);
INSERT INTO "reference_verdicts" VALUES(3,'execution','ok',NULL);
INSERT INTO "reference_verdicts" VALUES(3,'fr_inferred','reject','T-Assign: `[]&x` and `[]&y` are not shape compatible');
INSERT INTO "reference_verdicts" VALUES(3,'nll','accept',NULL);
INSERT INTO "reference_verdicts" VALUES(3,'polonius','accept',NULL);
INSERT INTO "sighting_compilers" VALUES('3167497e1b25',1,1);
INSERT INTO "sighting_compilers" VALUES('3167497e1b25',1,2);
INSERT INTO "sighting_compilers" VALUES('c9bb97de7f93',1,1);
INSERT INTO "sighting_compilers" VALUES('c9bb97de7f93',1,2);
INSERT INTO "sighting_compilers" VALUES('ed8dd9c76e86',1,1);
INSERT INTO "sighting_compilers" VALUES('ed8dd9c76e86',1,2);
INSERT INTO "sightings" VALUES('3167497e1b25',1,1);
INSERT INTO "sightings" VALUES('c9bb97de7f93',1,1);
INSERT INTO "sightings" VALUES('ed8dd9c76e86',1,1);
INSERT INTO "tallies" VALUES(1,0,'bucket','deref-coercion',1);
INSERT INTO "tallies" VALUES(1,0,'bucket','overwritten-borrow',1);
INSERT INTO "tallies" VALUES(1,0,'error','E0499',1);
INSERT INTO "tallies" VALUES(1,0,'stage','borrowck',3);
INSERT INTO "tallies" VALUES(1,0,'verdict','accept',2);
INSERT INTO "tallies" VALUES(1,0,'verdict','reject',1);
INSERT INTO "tallies" VALUES(1,1,'bucket','deref-coercion',1);
INSERT INTO "tallies" VALUES(1,1,'bucket','overwritten-borrow',1);
INSERT INTO "tallies" VALUES(1,1,'stage','borrowck',3);
INSERT INTO "tallies" VALUES(1,1,'verdict','accept',3);
INSERT INTO "verdicts" VALUES(1,1,'accept','',NULL);
INSERT INTO "verdicts" VALUES(1,2,'accept','',NULL);
INSERT INTO "verdicts" VALUES(2,1,'reject','E0499','cannot borrow `*p` as mutable more than once at a time: second mutable borrow occurs here');
INSERT INTO "verdicts" VALUES(2,2,'accept','',NULL);
INSERT INTO "verdicts" VALUES(3,1,'accept','',NULL);
INSERT INTO "verdicts" VALUES(3,2,'accept','',NULL);
PRAGMA application_id = 1650881914;
PRAGMA user_version = 1;
