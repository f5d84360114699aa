"""Alembic revisions. They hold tables only: functions and views are reinstalled from source."""
