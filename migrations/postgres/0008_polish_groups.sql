-- Empty where there is no translation.
ALTER TABLE collections ADD COLUMN title_pl TEXT NOT NULL DEFAULT '';
ALTER TABLE collections ADD COLUMN description_pl TEXT NOT NULL DEFAULT '';
ALTER TABLE segments ADD COLUMN title_pl TEXT NOT NULL DEFAULT '';
ALTER TABLE segments ADD COLUMN description_pl TEXT NOT NULL DEFAULT '';
