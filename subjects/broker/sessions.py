"""Sessions in which clients subscribe, advertise and publish while the network changes."""

from collections.abc import Callable

from .terms import Term, Vocabulary, spell


class Session:
    def __init__(self, words: Vocabulary, brokers: int) -> None:
        self.words = words
        self.rng = rng = words.rng
        self.brokers = rng.sample(range(8), brokers)
        self.clients = rng.sample(range(8), rng.randint(2, 3))
        self.links = [(self.brokers[new], rng.choice(self.brokers[:new])) for new in range(1, brokers)]
        self.filters: dict[str, list[tuple[int, list[Term]]]] = {"subscribe": [], "advertise": []}
        self.commands = [f"link {first} {second}" for first, second in self.links]
        self.commands += [f"attach {client} {rng.choice(self.brokers)}" for client in self.clients]

    def add(self, method: str, count: int) -> None:
        held = self.filters[method]
        for _ in range(count):
            terms = self.words.filter()
            if held and self.rng.random() < 0.3:
                # A wider or the same filter, so that covering has work to do.
                terms = self.rng.choice(held)[1][: self.rng.randint(0, 3)]
            held.append((self.rng.choice(self.clients), terms))
            self.commands.append(f"{method} {held[-1][0]} {spell(terms)}")

    def withdraw(self, method: str) -> None:
        client, terms = self.rng.choice(self.filters[method])
        self.commands.append(f"un{method} {client} {spell(terms[: self.rng.choice([0, 1, 8, 8])])}")

    def publish(self, count: int) -> None:
        for _ in range(count):
            client, terms = self.rng.choice(self.filters["advertise"] or self.filters["subscribe"])
            if not self.filters["advertise"]:
                client = self.rng.choice(self.clients)
            self.commands.append(f"publish {client} {spell(self.words.event(terms))}")

    def suspend(self) -> None:
        client = self.rng.choice(self.filters["subscribe"])[0]
        for _ in range(self.rng.choice([1, 1, 2])):
            self.commands.append(f"suspend {client}")
            self.publish(self.rng.randint(1, 5))
            self.commands.append(f"resume {client}")

    def leave(self) -> None:
        client = self.rng.choice(self.clients)
        if self.rng.random() < 0.2:
            self.commands.append(f"suspend {client}")
        self.commands += [f"detach {client}", f"attach {client} {self.rng.choice(self.brokers)}"]
        self.add("subscribe", 1)

    def move(self) -> None:
        self.commands.append(f"attach {self.rng.choice(self.clients)} {self.rng.choice(self.brokers)}")

    def relink(self) -> None:
        first, second = self.rng.choice(self.links)
        self.commands.append(f"unlink {first} {second}")
        self.publish(1)
        if self.rng.random() < 0.7:
            # `first` joined through this link, so every broker before it lies on the other side.
            other = self.rng.choice(self.brokers[: self.brokers.index(first)])
            self.commands.append("link {} {}".format(*self.rng.sample([first, other], 2)))

    def require(self) -> None:
        self.commands.append("require advertisements")

    def inspect(self) -> None:
        if self.rng.random() < 0.5:
            self.commands.append(f"tables {self.rng.choice(self.brokers)}")
        if self.links and self.rng.random() < 0.3:
            self.commands.append("traffic")


def network_session(service: str, scenario: str, words: Vocabulary) -> list[str]:
    rng = words.rng
    session = Session(words, brokers=1 if service == "subscribing" else rng.randint(2, 5))
    if service == "advertising" and scenario != "required late":
        session.require()
    methods = ["subscribe", "advertise"] if service == "advertising" else ["subscribe"]
    for method in rng.sample(methods, len(methods)):
        session.add(method, rng.randint(2, 4))
    session.publish(rng.randint(1, 2))
    changes: dict[str, Callable[[], None]] = {
        "clients unsubscribe": lambda: session.withdraw("subscribe"),
        "clients are suspended": session.suspend,
        "clients leave": session.leave,
        "links change": session.relink,
        "clients move": session.move,
        "advertisements withdrawn": lambda: session.withdraw("advertise"),
        "required late": session.require,
        "the network changes": rng.choice([session.relink, session.move, session.leave]),
    }
    changes[scenario]()
    session.publish(rng.randint(1, 3))
    session.inspect()
    return session.commands
