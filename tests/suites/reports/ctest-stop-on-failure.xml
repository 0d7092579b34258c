<?xml version="1.0" encoding="UTF-8"?>
<testsuite name="(empty)"
	tests="5"
	failures="1"
	disabled="1"
	skipped="2"
	hostname=""
	time="0"
	timestamp="2026-12-24T16:58:11"
	>
	<testcase name="a" classname="a" time="0.00329749" status="run">
		<system-out></system-out>
	</testcase>
	<testcase name="s" classname="s" time="0.00278015" status="notrun">
		<skipped message="SKIP_RETURN_CODE=7"/>
		<system-out></system-out>
	</testcase>
	<testcase name="r" classname="r" time="0.00275434" status="notrun">
		<skipped message="SKIP_REGULAR_EXPRESSION_MATCHED"/>
		<system-out>hi
</system-out>
	</testcase>
	<testcase name="d" classname="d" time="0" status="disabled">
		<system-out>Disabled</system-out>
	</testcase>
	<testcase name="f" classname="f" time="0.00263934" status="fail">
		<failure message=""/>
		<system-out></system-out>
	</testcase>
</testsuite>
