import test from "tape";
import { useEnv } from "../../fixtures/env.js";
import { remoteOptionsOf } from "./options.js";

const namesOf = (options) => remoteOptionsOf(options)?.hosts.map(({ name }) => name);

test("a host is named by its address, unless it is given a name", (t) => {
  const hosts = ["ssh://me@one", "ssh://two:2222?node=~/bin/node", "ws://[::1]:9000", "east=wss://three", "local"];
  t.deepEqual(namesOf({ hosts }), ["one", "two:2222", "[::1]:9000", "east", "local"]);
  t.end();
});

test("FERMATA_HOSTS is read unless the option is given", (t) => {
  useEnv(t, { FERMATA_HOSTS: "ssh://one, ssh://two," });
  t.deepEqual(namesOf({}), ["one", "two"]);
  t.equal(namesOf({ hosts: [] }), undefined);
  t.end();
});

test("a bad host is refused, with the fix", (t) => {
  for (const [hosts, message] of [
    ["ssh://one", /must be an array/],
    [["me@one"], /Write "ssh:\/\/user@host"/],
    [["http://one"], /Write "ssh:/],
    [[7], /Write "ssh:/],
    [["ssh://-v"], /Write "ssh:/],
    [["ssh://me:hunter2@one"], /me:\*\*\*@one'\. Use an SSH key/],
    [["ws://hunter2@one"], /'ws:\/\/\*\*\*@one'\. Give the token in FERMATA_TOKEN/],
    [["ws://one?token=hunter2"], /token=\*\*\*'/],
    [["ssh://one/opt/node"], /\?node=/],
    [["ssh://one?nod=x"], /node and peer/],
    [["ssh://one?node=a;b"], /may hold only/],
    [["ws://one?peer=x"], /no parameters/],
    [["ssh://a@one", "ssh://b@one"], /Two hosts are called one/],
  ])
    t.throws(() => remoteOptionsOf({ hosts }), message);
  t.throws(() => remoteOptionsOf({ hosts: ["local"], hostTimeoutMs: 5 }), /2000 or more/);
  t.end();
});
