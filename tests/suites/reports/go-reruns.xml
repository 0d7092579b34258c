<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="7" failures="4" errors="0" time="0.369736">
	<testsuite tests="7" failures="4" time="0.003000" name="shop/a" timestamp="2026-12-24T16:58:41Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
		<testcase classname="shop/a" name="TestA/x" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestA/x&#xA;--- FAIL: TestA/x (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop/a" name="TestA" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestA&#xA;--- FAIL: TestA (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop/a" name="TestA/x" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestA/x&#xA;--- FAIL: TestA/x (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop/a" name="TestA" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestA&#xA;--- FAIL: TestA (0.00s)&#xA;</failure>
		</testcase>
		<testcase classname="shop/a" name="TestS" time="0.000000">
			<skipped message="=== RUN   TestS&#xA;    a_test.go:4: &#xA;--- SKIP: TestS (0.00s)&#xA;"></skipped>
		</testcase>
		<testcase classname="shop/a" name="TestA/y" time="0.000000"></testcase>
		<testcase classname="shop/a" name="TestZ" time="0.000000"></testcase>
	</testsuite>
</testsuites>