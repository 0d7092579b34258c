<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="7" failures="4" errors="0" time="13.807435">
	<testsuite tests="0" failures="0" time="0.000000" name="" timestamp="2026-12-24T16:58:27Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
	</testsuite>
	<testsuite tests="5" failures="2" time="0.004000" name="shop/a" timestamp="2026-12-24T16:58:27Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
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
	<testsuite tests="0" failures="0" time="0.000000" name="shop/b" timestamp="2026-12-24T16:58:27Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
		<testcase classname="" name="TestMain" time="0.000000">
			<failure message="Failed" type="">FAIL&#x9;shop/b [build failed]&#xA;</failure>
		</testcase>
	</testsuite>
	<testsuite tests="2" failures="1" time="0.005000" name="shop/c" timestamp="2026-12-24T16:58:27Z">
		<properties>
			<property name="go.version" value="go1.26.3 linux/amd64"></property>
		</properties>
		<testcase classname="shop/c" name="TestP" time="0.000000">
			<failure message="Failed" type="">=== RUN   TestP&#xA;--- FAIL: TestP (0.00s)&#xA;panic: x [recovered, repanicked]&#xA;&#xA;goroutine 7 [running]:&#xA;testing.tRunner.func1.2({0x550fc0, 0x594570})&#xA;&#x9;go/go/src/testing/testing.go:1974 +0x232&#xA;testing.tRunner.func1()&#xA;&#x9;go/go/src/testing/testing.go:1977 +0x349&#xA;panic({0x550fc0?, 0x594570?})&#xA;&#x9;go/go/src/runtime/panic.go:860 +0x13a&#xA;shop/c.TestP(0xcf0bb964488?)&#xA;&#x9;g/c/c_test.go:4 +0x25&#xA;testing.tRunner(0xcf0bb964488, 0x592e18)&#xA;&#x9;go/go/src/testing/testing.go:2036 +0xea&#xA;created by testing.(*T).Run in goroutine 1&#xA;&#x9;go/go/src/testing/testing.go:2101 +0x4c5&#xA;</failure>
		</testcase>
		<testcase classname="shop/c" name="TestA" time="0.000000"></testcase>
	</testsuite>
</testsuites>