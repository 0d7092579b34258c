<?xml version="1.0" encoding="utf-8"?>
<testsuites>
	<testcase name="say &amp;quot;a&amp;quot;" time="0.000837" classname="test"/>
	<testcase name="sk" time="0.000090" classname="test">
		<skipped type="skipped" message="true"/>
	</testcase>
	<testcase name="todo" time="0.000129" classname="test" failure="t">
		<skipped type="todo" message="true"/>
		<failure type="testCodeFailure" message="t">
[Error [ERR_TEST_FAILURE]: t] {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: t
      at TestContext.&lt;anonymous> (n/a.test.js:2:89)
      at Test.runInAsyncScope (node:async_hooks:206:9)
      at Test.run (node:internal/test_runner/test:796:25)
      at Test.processPendingSubtests (node:internal/test_runner/test:526:18)
      at Test.postRun (node:internal/test_runner/test:889:19)
      at Test.run (node:internal/test_runner/test:835:12)
      at async Test.processPendingSubtests (node:internal/test_runner/test:526:7)
}
		</failure>
	</testcase>
	<testsuite name="p" time="0.000554" disabled="0" errors="0" tests="2" failures="1" skipped="0" hostname="vm">
		<testcase name="c" time="0.000229" classname="test" failure="x">
			<failure type="testCodeFailure" message="x">
Error [ERR_TEST_FAILURE]: x
    at TestContext.&lt;anonymous> (n/a.test.js:3:28)
    at Test.runInAsyncScope (node:async_hooks:206:9) {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: x
      at TestContext.&lt;anonymous> (n/a.test.js:3:48)
      at Test.runInAsyncScope (node:async_hooks:206:9)
      at Test.run (node:internal/test_runner/test:796:25)
      at Test.start (node:internal/test_runner/test:702:17)
      at TestContext.test (node:internal/test_runner/test:292:20)
      at TestContext.&lt;anonymous> (n/a.test.js:3:28)
      at Test.runInAsyncScope (node:async_hooks:206:9)
      at Test.run (node:internal/test_runner/test:796:25)
      at Test.processPendingSubtests (node:internal/test_runner/test:526:18)
      at Test.postRun (node:internal/test_runner/test:889:19)
}
			</failure>
		</testcase>
		<testcase name="d" time="0.000081" classname="test"/>
	</testsuite>
	<testsuite name="bef" time="0.000237" disabled="0" errors="0" tests="2" failures="2" skipped="0" hostname="vm">
		<testcase name="a" time="0.000000" classname="test" failure="test did not finish before its parent and was cancelled">
			<failure type="cancelledByParent" message="test did not finish before its parent and was cancelled">
[Error [ERR_TEST_FAILURE]: test did not finish before its parent and was cancelled] { code: 'ERR_TEST_FAILURE', failureType: 'cancelledByParent', cause: 'test did not finish before its parent and was cancelled' }
			</failure>
		</testcase>
		<testsuite name="in" time="0.000000" disabled="0" errors="0" tests="1" failures="1" skipped="0" hostname="vm">
			<testcase name="b" time="0.000000" classname="test" failure="test did not finish before its parent and was cancelled">
				<failure type="cancelledByParent" message="test did not finish before its parent and was cancelled">
[Error [ERR_TEST_FAILURE]: test did not finish before its parent and was cancelled] { code: 'ERR_TEST_FAILURE', failureType: 'cancelledByParent', cause: 'test did not finish before its parent and was cancelled' }
				</failure>
			</testcase>
		</testsuite>
	</testsuite>
	<testcase name="empty" time="0.000125" classname="test"/>
	<testsuite name="throws" time="0.000053" disabled="0" errors="0" tests="1" failures="1" skipped="0" hostname="vm">
		<testcase name="q" time="0.000000" classname="test" failure="test did not finish before its parent and was cancelled">
			<failure type="cancelledByParent" message="test did not finish before its parent and was cancelled">
[Error [ERR_TEST_FAILURE]: test did not finish before its parent and was cancelled] { code: 'ERR_TEST_FAILURE', failureType: 'cancelledByParent', cause: 'test did not finish before its parent and was cancelled' }
			</failure>
		</testcase>
	</testsuite>
	<testcase name="throws2" time="0.000092" classname="test" failure="d">
		<failure type="testCodeFailure" message="d">
Error [ERR_TEST_FAILURE]: d
    at Object.&lt;anonymous> (n/a.test.js:5:83) {
  code: 'ERR_TEST_FAILURE',
  failureType: 'testCodeFailure',
  cause: Error: d
      at SuiteContext.&lt;anonymous> (n/a.test.js:5:113)
      at Suite.runInAsyncScope (node:async_hooks:206:9)
      at new Suite (node:internal/test_runner/test:1087:26)
      at Test.createSubtest (node:internal/test_runner/test:590:18)
      at run (node:internal/test_runner/harness:265:28)
      at test (node:internal/test_runner/harness:278:12)
      at Object.&lt;anonymous> (n/a.test.js:5:83)
      at Module._compile (node:internal/modules/cjs/loader:1521:14)
      at Module._extensions..js (node:internal/modules/cjs/loader:1623:10)
      at Module.load (node:internal/modules/cjs/loader:1266:32)
}
		</failure>
	</testcase>
	<testcase name="dsk" time="0.000062" classname="test">
		<skipped type="skipped" message="true"/>
	</testcase>
	<testsuite name="okp" time="0.000280" disabled="0" errors="0" tests="1" failures="0" skipped="0" hostname="vm">
		<testcase name="c" time="0.000094" classname="test"/>
	</testsuite>
	<!-- hi -->
	<testcase name="to" time="0.015695" classname="test" failure="test timed out after 10ms">
		<failure type="testTimeoutFailure" message="test timed out after 10ms">
[Error [ERR_TEST_FAILURE]: test timed out after 10ms] { code: 'ERR_TEST_FAILURE', failureType: 'testTimeoutFailure', cause: 'test timed out after 10ms' }
		</failure>
	</testcase>
	<testcase name="z" time="0.000295" classname="test"/>
	<testcase name="n/l.test.js" time="0.068542" classname="test" failure="test failed">
		<failure type="testCodeFailure" message="test failed">
[Error: test failed] { code: 'ERR_TEST_FAILURE', failureType: 'testCodeFailure', cause: 'test failed', exitCode: 1, signal: null }
		</failure>
	</testcase>
	<testcase name="one" time="0.001001" classname="test"/>
	<testcase name="n/x.test.js" time="0.128546" classname="test" failure="test failed">
		<failure type="testCodeFailure" message="test failed">
[Error: test failed] { code: 'ERR_TEST_FAILURE', failureType: 'testCodeFailure', cause: 'test failed', exitCode: 1, signal: null }
		</failure>
	</testcase>
	<!-- tests 16 -->
	<!-- suites 6 -->
	<!-- pass 6 -->
	<!-- fail 4 -->
	<!-- cancelled 4 -->
	<!-- skipped 1 -->
	<!-- todo 1 -->
	<!-- duration_ms 388.67949 -->
</testsuites>
