import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { readCommandLine } from '../../src/cli/potato-peeler/command-line.ts'
import { isPotatoPeelerLine } from '../../src/cli/potato-peeler/recognize.ts'
import { ALL, PEELED, serverFolder } from '../support/potato-peeler.ts'
import { tempDir } from '../support/temp.ts'

// Reading a command line diverts the console.
beforeEach(() => {
  vi.stubGlobal('console', console)
  return () => void vi.unstubAllGlobals()
})

const read = (line) => readCommandLine(line.split(' '))

function enter(files) {
  const before = process.cwd()
  process.chdir(tempDir(files))
  onTestFinished(() => process.chdir(before))
}

describe('the command line', () => {
  test.each([
    ['--skip-peeler', true],
    ['--exact --world-dirs w', true],
    ['nogui --server-jar s.jar', true],
    ['-Xmx4G', true],
    ['@user_jvm_args.txt --server-jar s.jar', true],
    ['peel --world-dirs w', false],
    ['undoo --world-dirs w', false],
    ['--help', false],
    ['-V', false],
    ['--bogus', false],
  ])('%s is PotatoPeeler’s: %s', (line, expected) =>
    expect(isPotatoPeelerLine(line.split(' '))).toBe(expected),
  )

  test('is sorted into Java’s, Russet’s and the server’s', async () => {
    const jvm = '-Xms1G -XX:+UseG1GC --add-modules=jdk.incubator.vector --add-opens a/b=c @more.txt -server'
    const line = await read(
      `${jvm} -jar PotatoPeeler-1.3.0.jar --world-dirs old --port 1 --world-dirs a,,b --server-jar s.jar nogui -Da=b -- --verbose`,
    )
    expect(line.jvmOptions.join(' ')).toBe(`${jvm} -Da=b`)
    expect(line.serverArgs.join(' ')).toBe('--port 1 nogui --verbose')
    expect(line.flags).toMatchObject({ worldDirs: ['a', 'b'], serverJar: 's.jar' })
    expect(line.flags.verbose).toBeUndefined()
  })

  test('leaves the flags of vanilla and Paper to the server', async () => {
    const flags =
      `--nogui --initSettings --demo --bonusChest --forceUpgrade --eraseCache --recreateRegionFiles
      --safeMode --universe --world exact --port --serverId --jfrProfile --pidFile --world-dir --world-container
      --level-name --host --server-ip --server-port --server-name --plugins --online-mode --max-players --size
      --log-pattern --log-limit --log-count --log-append --date-format --nojline --noconsole --version
      --config other.properties --bukkit-settings --paper-dir --add-plugin -h -p -o -s -W -P -C -S`.split(
        /\s+/,
      )
    expect((await readCommandLine(['--server-jar', 's.jar', ...flags])).serverArgs).toEqual(flags)
  })

  test('a dry run after -- does not become a peel', () =>
    expect(read('--world-dirs w --server-jar s.jar -- nogui --dry-run')).rejects.toThrow('put it before --'))

  test.each([
    '--dry-rnu',
    '--dryrun',
    '-dry-run',
    '—dry-run',
    '－－dry-run',
    '--DRY_RUN',
    'dry-run',
    '--dry',
  ])('%s is not passed over', (typo) =>
    expect(read(`--world-dirs w --server-jar s.jar ${typo}`)).rejects.toThrow('did you mean --dry-run?'),
  )

  test.each([
    ['--dry-rnu', 'unknown option "--dry-rnu"'],
    ['--output-dir out', 'did you mean --output-dirs?'],
    ['--dry-run=yes', "unknown option '--dry-run=yes'"],
    ['--server-jar --dry-run', '--server-jar needs a value, not "--dry-run"'],
    ['--output-dirs ', 'expected folders'],
    ['--output-dirs a,b', '--output-dirs names 2 folders and --world-dirs 1'],
    ['--threads-num 0', 'expected a whole number from 1'],
    ['--cool-down 1.5', 'expected a whole number from 0'],
    ['-jar paper.jar', 'goes after --server-jar'],
  ])('--world-dirs world %s is refused, and nothing is peeled', async (rest, message) => {
    const { runHere, chunksIn } = serverFolder()
    const { status, stderr } = await runHere(`--world-dirs world ${rest}`)
    expect([status, stderr, chunksIn()]).toEqual([2, expect.stringContaining(message), ALL])
  })

  test('arguments for a server that is not there earn a warning', async () => {
    const { runHere } = serverFolder()
    expect((await runHere('--skip-peeler --world-dirs world nogui')).stderr).toMatch(
      /WARNING.*ignored.*: nogui/,
    )
    expect(await runHere('--dry-run peel world')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"peel"'),
    })
  })

  test('Russet’s help leads to this mode’s', async () => {
    const { runHere } = serverFolder()
    expect(await runHere()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('russet --world-dirs --help'),
    })
    expect(await runHere('--world-dirs --help')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--cool-down'),
    })
  })
})

describe('potatopeeler.args', () => {
  function readFile(contents, folders = [], args = []) {
    enter({ 'potatopeeler.args': contents, ...Object.fromEntries(folders.map((name) => [`${name}/x`, ''])) })
    return readCommandLine(args)
  }
  const legacy = (hex, rest = '') =>
    Buffer.concat([Buffer.from('--world-dirs '), Buffer.from(hex, 'hex'), Buffer.from(rest, 'latin1')])

  test('is read only when there are no arguments', () => {
    const { run, chunksIn } = serverFolder({ 'potatopeeler.args': '--world-dirs\r\nworld\r\n' })
    expect([run('--verbose').status, run('--version').status, chunksIn()]).toEqual([0, 0, ALL])
    expect([run().status, chunksIn()]).toEqual([0, PEELED])
  })

  test('JVM options do not count as arguments', async () => {
    const line = await readFile('-Xms1G --server-jar s.jar nogui', [], ['-Xmx4G'])
    expect(line).toMatchObject({ jvmOptions: ['-Xmx4G', '-Xms1G'], serverArgs: ['nogui'] })
  })

  const text = '--min-inhabited\u3000１００\r\n--world-dirs 世界，b\r\n'
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16, big-endian and unmarked', Buffer.from(text, 'utf16le').swap16()],
  ])('saved as %s', async (_, bytes) => {
    expect((await readFile(bytes)).flags).toMatchObject({ minInhabited: 100, worldDirs: ['世界', 'b'] })
  })

  test.each([
    ['"C:\\My Server\\world\\"', ['C:\\My Server\\world\\']],
    ["'a b,c'", ['a b', 'c']],
    ['"a b", "c d" nogui', ['a b', 'c d']],
    ['“a b”、c', ['a b', 'c']],
    ["Bob's,Ann's,#1", ["Bob's", "Ann's", '#1']],
    ["'Bob's world'", ["Bob's world"]],
    ['\\\n a ^\n # "not these: ,b --world-dirs c', ['a']],
    ['a, nogui', ['a']],
    ['one，folder', ['one，folder']],
    ['".\\my world\\DIM-1"', ['./my world/DIM-1']],
  ])('--world-dirs %s', async (typed, worldDirs) => {
    const { flags } = await readFile(`--world-dirs ${typed}`, ['one，folder', 'my world/DIM-1'])
    expect(flags.worldDirs).toEqual(worldDirs)
  })

  test.each([
    ['gbk', 'cac0bde7a3ac62', ['世界', 'b']],
    ['big5', 'a540acc9', ['世界']],
    ['shift_jis', '955c', ['表']],
    ['euc-kr', 'bcbcb0e8', ['세계']],
    ['windows-1251', 'ece8f0', ['мир']],
    ['windows-1252', '9357e46c7420329420', ['Wält 2']],
  ])('saved as %s, which its paths show', async (codePage, hex, worldDirs) => {
    const { flags, notes } = await readFile(legacy(hex), worldDirs)
    expect([flags.worldDirs, notes]).toEqual([worldDirs, [expect.stringContaining(`read as ${codePage}`)]])
  })

  test('the code page of a comment does not matter', async () => {
    expect((await readFile(legacy('61', ' # caf\xe9\n'))).flags.worldDirs).toEqual(['a'])
  })

  test.each([
    [
      'no path shows the code page',
      legacy('61', '\n--output-dirs caf\xe9'),
      ['a'],
      /line 2: .*save the file as UTF-8/,
    ],
    ['two code pages fit', legacy('e0'), ['à', 'а'], /line 1: .*save the file as UTF-8/],
    [
      'a quote is left open',
      '--verbose\n--world-dirs "a b --dry-run',
      [],
      /line 2: the quote in "a is not closed/,
    ],
    ['it is empty', '\r\n', [], /give --world-dirs, --server-jar or both/],
  ])('is refused when %s', (_, contents, folders, message) =>
    expect(readFile(contents, folders)).rejects.toThrow(message),
  )
})
