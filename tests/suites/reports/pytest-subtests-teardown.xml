<?xml version="1.0" encoding="utf-8"?><testsuites name="pytest tests"><testsuite name="pytest" errors="2" failures="3" skipped="0" tests="12" time="0.044" timestamp="2026-12-24T16:58:08.159970+00:00" hostname="vm"><testcase classname="test_a" name="test_td" time="0.001"><error message="failed on teardown with &quot;ValueError&quot;">@pytest.fixture
    def td():
        yield
&gt;       raise ValueError
E       ValueError

test_a.py:5: ValueError</error></testcase><testcase classname="test_a" name="test_both" time="0.000"><failure message="assert 0">td = None

&gt;   def test_both(td): assert 0
                       ^^^^^^^^
E   assert 0

test_a.py:7: AssertionError</failure></testcase><testcase classname="test_a" name="test_both" time="0.000"><error message="failed on teardown with &quot;ValueError&quot;">@pytest.fixture
    def td():
        yield
&gt;       raise ValueError
E       ValueError

test_a.py:5: ValueError</error></testcase><testcase classname="test_a" name="test_sub" time="0.004"><failure message="assert 1 != 1">subtests = &lt;_pytest.subtests.Subtests object at 0x7f12c042cd90&gt;

    def test_sub(subtests):
        for i in range(3):
&gt;           with subtests.test(i=i): assert i!=1
                                     ^^^^^^^^^^^
E           assert 1 != 1

test_a.py:10: AssertionError</failure><failure message="contains 1 failed subtest">contains 1 failed subtest</failure></testcase><testcase classname="test_a" name="test_subok" time="0.002" /><testcase classname="test_a" name="test_z" time="0.000" /></testsuite></testsuites>