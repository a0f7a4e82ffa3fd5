from worlds.server.streams import Stream


class Listener(list):
    is_open, is_congested, send = True, False, list.append


def test_a_client_gets_the_state_that_went_out_while_it_dialled_and_no_earlier_one():
    stream, quick, slow, late = Stream(1, 0), Listener(), Listener(), Listener()
    stream.send(b"before")
    stream.expect_joiner()
    stream.add(quick)
    stream.expect_joiner()
    stream.send(b"meanwhile")
    stream.add(slow)
    stream.expect_joiner()
    stream.add(late)
    assert (quick, slow, late) == ([b"meanwhile"], [b"meanwhile"], [])
