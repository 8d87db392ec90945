import { once } from 'node:events'
import { chmodSync, readdirSync, statfsSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { zipSync } from 'fflate'
import { expect, onTestFinished, test, vi } from 'vitest'
import { examine } from '../../src/app/doctor/doctor.ts'
import { readJar } from '../../src/server/jar.ts'
import { openWorld } from '../../src/world/layout.ts'
import { lockWorlds } from '../../src/world/lock.ts'
import { russet } from '../support/cli.ts'
import { regionFiles } from '../support/regions.ts'
import { readyIn, wrappedFolder } from '../support/russet-run.ts'
import { tempDir, writeFiles } from '../support/temp.ts'
import { HOME, inFolder, levelDat } from '../support/worlds.ts'
import { eventually } from '../support/wrapped.ts'

vi.mock('node:fs', async (original) => {
  const fs = await original()
  return { ...fs, statfsSync: vi.fn(fs.statfsSync) }
})

const HEALTHY = {
  'eula.txt': 'eula=true\n',
  'server.properties': 'server-ip=127.0.0.1\n',
  ...inFolder('world', { 'level.dat': levelDat(), ...regionFiles('region', [HOME]) }),
}
const OFFLINE = { 'server.properties': 'server-ip=127.0.0.1\nonline-mode=false' }
const FROZEN = { 'config/paper-world-defaults.yml': 'chunks:\n  fixed-chunk-inhabited-time: 0' }

const folder = (config, files) => wrappedFolder(config, { ...HEALTHY, ...files })
const linesOf = async (dir, running) =>
  (await examine(join(dir, 'russet.yml'), running)).map(
    ({ level, check, message, remedy }) => `${level} ${check}: ${message}${remedy ? ` => ${remedy}` : ''}`,
  )
const complaintsIn = (lines) => lines.filter((line) => !/^ok |^\w+ disk: Only/.test(line))

function jar(classVersion, files = {}) {
  const all = {
    'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\r\nMain-Class: a.Ma\r\n in\r\n',
    'a/Main.class': [0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, classVersion],
    ...files,
  }
  return zipSync(Object.fromEntries(Object.entries(all).map(([name, data]) => [name, Buffer.from(data)])))
}

async function takenPort() {
  const stranger = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void stranger.close())
  await once(stranger, 'listening')
  return stranger.address().port
}

test('a healthy folder has no complaint, and is left as it was', async () => {
  const dir = folder({ plugins: ['./mine.ts'] }, { 'mine.ts': "export default { name: 'mine', setup() {} }" })
  const before = readdirSync(dir, { recursive: true })
  const lines = await linesOf(dir)
  expect(complaintsIn(lines)).toEqual([])
  expect(lines.join('\n')).toMatch(
    /inspected and authenticated.*session bridge.*free on the disk.*mine loads/s,
  )
  expect(readdirSync(dir, { recursive: true })).toEqual(before)
})

test.for([
  [{ lisen: 1 }, {}, /^problem config: .*unknown key => did you mean listen/],
  [{ server: { args: ['--world', 'new'] } }, {}, /^problem worlds: Nothing is peeled, .* with --world, /],
  [
    {},
    { '.russet/plugins/keep/claims.json': '' },
    /^problem plugins: .*keep is not loaded.* => set it under/,
  ],
  [{ server: { dir: 'gone' } }, {}, /^problem launch: .*no such folder => set server.dir/],
  [
    { server: { command: ['./run.sh'] } },
    {},
    /^problem launch: .*run.sh is not found => check server.command/,
  ],
  [{ hooks: { afterStop: ['./b.sh'] } }, { 'b.sh': '' }, /^problem launch: .*not executable => .*chmod/],
  [{ hooks: { afterStop: ['./b.sh /backups'] } }, {}, /is not found => .*commas go between/],
  [{}, { 'eula.txt': 'eula=false' }, /^problem eula: .* => read https/],
  [{}, { 'eula.txt': 'eula=true \r\n' }, /^problem eula: .* => remove the space/],
  [{}, { 'eula.txt': Buffer.from('\ufeffeula=true', 'utf16le') }, /^problem eula: .*UTF-16.* => Save it as/],
  [
    { server: { args: ['--online-mode=false', '--host='] } },
    {},
    /^problem identity: .*any name => Set server-ip/,
  ],
  [{ proxy: { identity: 'bungeecord' } }, {}, /^problem identity: .* => set online-mode=false/],
  [{ proxy: { mode: 'relay', onlineMode: true } }, OFFLINE, /^problem identity: .* refused: relay mode/],
  [{}, { 'ops.json': '[\n{' }, /^warning identity: .*ops.json.*line 2 is not JSON/],
  [{}, { 'server.properties': '\ufeffwhite-list=true' }, /^problem identity: .*not see white-list => Save/],
  [{}, FROZEN, /^problem worlds: .*cannot be peeled: fixed-chunk.* => set it to -1/],
  [{ peel: { trustCounter: true } }, FROZEN, /^warning worlds: .*builds may be lost/],
  [{}, { 'world/chunks.protected': 'here' }, /^problem worlds: .*chunks.protected, line 1/],
  [{ peel: { dimensions: { ned: { margin: 1 } } } }, {}, /^problem worlds: there is no dimension "ned"/],
  [{ plugins: ['./bad.ts'] }, { 'bad.ts': 'throw new Error("oops")' }, /^problem plugins: .*bad.ts.*oops/],
])('finds the one fault (%#)', async ([config, files, complaint]) => {
  expect(complaintsIn(await linesOf(folder(config, files)))).toEqual([expect.stringMatching(complaint)])
})

test.for([
  [{ proxy: { identity: 'none' } }, {}, 'relayed: the server is in online mode'],
  [{}, OFFLINE, 'inspected and not authenticated'],
  [{ proxy: { identity: 'bungeecord' } }, OFFLINE, "by BungeeCord's forwarding"],
])('says how players get in (%#)', async ([config, files, words]) => {
  expect((await linesOf(folder(config, files))).join('\n')).toContain(words)
})

test.for([
  [jar(52, { 'version.json': '{"name":"1.21.4","protocol_version":769,"java_version":21}' }), 21],
  [jar(50, { 'META-INF/versions.list': '0a1b\t1.20.4\t1.20.4/paper-1.20.4.jar' }), 17],
  [jar(52, { 'META-INF/versions.list': '0a1b *spigot-1.20.6-R0.1-SNAPSHOT.jar' }), 21],
  [jar(51, { 'patch.properties': 'version=1.17.1' }), 16],
  [jar(52, { 'install.properties': 'fabric-loader-version=0.18.1\ngame-version=26.1' }), 25],
  [jar(55), 11],
])('reads the Java that a jar needs (%#)', async ([bytes, java]) => {
  expect(await readJar(join(tempDir({ 'a.jar': bytes }), 'a.jar'))).toMatchObject({ java })
})

test.for([
  ['1.8.0_402', jar(61), /needs Java 17, but .* is Java 8 => install Java 17/],
  ['21.0.2', '<html>', /not a jar.* => download it again/],
  ['17', jar(61), undefined],
])('holds Java %s against the jar', async ([version, bytes, complaint]) => {
  const java = `#!/bin/sh\necho 'openjdk version "${version}"' >&2\n`
  const dir = folder({ server: { command: undefined, java: './java' } }, { java, 'server.jar': bytes })
  chmodSync(join(dir, 'java'), 0o755)
  expect(complaintsIn(await linesOf(dir))).toEqual(complaint ? [expect.stringMatching(complaint)] : [])
})

test.for([
  [['-Xms4G -Xmx4G'], /as one option => put commas/],
  [['-Xmx4G', '-jar', 'server.jar'], /has -jar, which Russet adds/],
  [['-XX:OnOutOfMemoryError=kill -9 %p'], undefined],
])('judges the jvmArgs %j', async ([jvmArgs, complaint]) => {
  const files = { java: `#!/bin/sh\necho 'openjdk version "17"'\n`, 'server.jar': jar(61) }
  const dir = folder({ server: { command: undefined, java: './java', jvmArgs } }, files)
  chmodSync(join(dir, 'java'), 0o755)
  expect(complaintsIn(await linesOf(dir))).toEqual(complaint ? [expect.stringMatching(complaint)] : [])
})

test('does not call players relayed whom proxy.mode: inspect refuses', async () => {
  const server = { command: ['sh', '-Dminecraft.api.env=prod'] }
  const lines = (await linesOf(folder({ server, proxy: { mode: 'inspect' } }))).join('\n')
  expect(lines).toMatch(/^warning identity: Players are refused.*minecraft.api.env/m)
  expect(lines).not.toContain('are relayed')
})

test('finds an exposed offline server, and a disk that is nearly full', async () => {
  const dir = folder({ listen: '0.0.0.0:0' }, OFFLINE)
  expect(complaintsIn(await linesOf(dir))).toEqual([
    expect.stringMatching(/^warning identity: .*offline mode, so anyone.* => .*online-mode=true/),
  ])
  for (const [mebibytes, level] of [
    [99, 'problem'],
    [1023, 'warning'],
  ]) {
    vi.mocked(statfsSync).mockReturnValueOnce({ bavail: mebibytes, bsize: 2 ** 20 })
    expect(await linesOf(dir)).toContainEqual(expect.stringMatching(`^${level} disk: Only .* => make room`))
  }
})

test('warns of a russet.yml in a code page', async () => {
  const yaml =
    'listen: 127.0.0.1:0\nadmin: { listen: off }\nserver: { address: "127.0.0.1:1" }\nstatus: { motd: é }'
  expect(complaintsIn(await linesOf(tempDir({ 'russet.yml': Buffer.from(yaml, 'latin1') })))).toEqual([
    expect.stringMatching(/^warning config: .*Latin-1 => save it as UTF-8/),
  ])
})

test('finds strangers on the ports and in the world', async () => {
  const [game, admin, port] = [await takenPort(), await takenPort(), await takenPort()]
  const dir = folder({ listen: `127.0.0.1:${game}`, admin: { listen: admin }, server: { port } })
  onTestFinished(lockWorlds([openWorld(join(dir, 'world'))], 'write'))
  expect(complaintsIn(await linesOf(dir))).toEqual(
    [
      /^problem .*\(listen\)/,
      /^warning .*\(admin.listen\)/,
      /^problem .*\(server.port\)/,
      /in use.* => stop/,
    ].map((pattern) => expect.stringMatching(pattern)),
  )
  // A Russet that runs here on other ports does not explain them.
  expect(complaintsIn(await linesOf(dir, { port: 1, adminPort: 2 }))).toHaveLength(2)
})

test('the command knows the running Russet, and exits with 1 on a problem', async () => {
  const config = { admin: { listen: '127.0.0.1:0' } }
  const dir = folder(config)
  const running = await readyIn(dir)
  await eventually(() => expect(running.output()).toContain('The dashboard is at'))
  const listen = /Listening on (127\.0\.0\.1:\d+)/.exec(running.output())[1]
  const env = { ...process.env, RUSSET_LISTEN: listen }
  const healthy = russet(['doctor'], { cwd: dir, env })
  expect(healthy.stdout).toContain(`${listen} (listen) is held by the Russet that is running here`)
  expect(healthy.status).toBe(0)

  writeFiles(dir, { 'eula.txt': '' })
  const { status, stdout } = russet(['doctor', '--json'], { cwd: dir, env })
  expect(status).toBe(1)
  expect(JSON.parse(stdout).problems).toBe(1)
  expect(JSON.parse(stdout).findings).toContainEqual(
    expect.objectContaining({ check: 'eula', level: 'problem' }),
  )
})
