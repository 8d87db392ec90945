import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { parseCommandLine } from '../../src/cli/mca-selector/command-line.ts'
import { isMcaSelectorLine } from '../../src/cli/mca-selector/recognize.ts'
import { translate } from '../../src/cli/mca-selector/translate.ts'
import { isPotatoPeelerLine } from '../../src/cli/potato-peeler/recognize.ts'
import { openWorld } from '../../src/world/layout.ts'
import { lockWorlds } from '../../src/world/lock.ts'
import { russet } from '../support/cli.ts'
import { russetHere } from '../support/in-process.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { writeFiles } from '../support/temp.ts'
import { chunk, chunksAt, entityChunk, makeWorld } from '../support/worlds.ts'

/** Split at spaces, but for those written as `·`. */
const words = (line) => line.split(' ').map((word) => word.replaceAll('·', ' '))

function server() {
  const world = makeWorld([chunk(0, 0), chunk(1, 0, 500), chunk(-1, 0)], {
    ...regionFiles('entities', [entityChunk(0, 0), entityChunk(1, 0)]),
    ...regionFiles('DIM-1/region', [chunk(7, 7)]),
  })
  const cwd = dirname(world)
  writeFiles(cwd, { 's.csv': '0;0;0;0\n0;0;1;0\n', ...regionFiles('bukkit/DIM-1/region', [chunk(0, 0)]) })
  const translated = (line) =>
    translate(parseCommandLine(words(line.replaceAll('@', `${cwd}/`))))
      .args.slice(1)
      .join(' ')
      .replaceAll(`${cwd}/`, '@')
  return {
    world,
    cwd,
    translated,
    run: (line) => russet(words(line), { cwd }),
    runHere: (line) => russetHere(words(line), { cwd }),
  }
}

test.each([
  ['--mode select --world w --dry-run', 'mca'],
  ['--dry-run -mdelete -w w', 'mca'],
  ['-Xmx4G --add-modules ALL-MODULE-PATH -jar mcaselector.jar --headless --mode=cache', 'mca'],
  ['--world w --query q --dry-run', 'mca'],
  ['--world-dirs w --server-jar s.jar --mode survival', 'potato'],
  ['--world lobby --server-jar s.jar', 'potato'],
  ['-Xmx4G', 'potato'],
  ['--dry-run', 'potato'],
  ['world select -m', 'own'],
  ['--version', 'own'],
])('%s is a line of: %s', (line, owner) => {
  expect(isMcaSelectorLine(words(line)) ? 'mca' : isPotatoPeelerLine(words(line)) ? 'potato' : 'own').toBe(
    owner,
  )
})

describe('flags', () => {
  test.each([
    ['-r 5', 'radius', '5'],
    ['-r5', 'radius', '5'],
    ['-r=5', 'radius', '5'],
    ['-dr 5', 'radius', '5'],
    ['--rad=+05', 'radius', '5'],
    ['-radius 5 -r 6', 'radius', '5'],
    ['-radius12', 'radius', '12'],
    ['--offset-x -40', 'x-offset', '-40'],
    ['--x -40', 'x-offset', '-40'],
    ['--sections -4:0', 'sections', '-4:0'],
    ['--query=xPos·=·1', 'query', 'xPos = 1'],
    ['-q "xPos·=·1"', 'query', 'xPos = 1'],
    ['-q Biome·contains·"a_b"', 'query', 'Biome contains "a_b"'],
    ['--overwrite true', 'overwrite', ''],
    ['-Xmx4G -jar m.jar -wC:\\world', 'world', 'C:\\world'],
    [`--use-alternative-command-parsing -q 'Biome contains "it\\'s"' -r 1`, 'query', `Biome contains "it's"`],
  ])('%s', (line, name, value) => expect(parseCommandLine(words(line)).take(name)).toBe(value))

  test.each([
    ['--s x', 'could be --source-world or'],
    ['--qeury x', 'did you mean --query?'],
    ['--query --world w', '--query needs a value'],
    ['--world My World', '"World" belongs to no flag'],
    ['--overwrite false', '"false" belongs to no flag'],
    ['--force=false', 'takes no value'],
    ['-dryrun', '--radius takes a whole number'],
    ['--process-threads 0', 'a whole number from 1'],
    ['--script old.groovy', 'old.groovy: Groovy is not supported'],
    [`--use-alternative-command-parsing -q 'xPos = 1`, 'a quote is not closed'],
  ])('refuses %s', (line, message) => expect(() => parseCommandLine(words(line))).toThrow(message))
})

describe('translation', () => {
  test.each([
    [
      '--mode delete -w @world --region @world/DIM-1/region -s s.csv',
      'delete @world/DIM-1 --selection=s.csv',
    ],
    ['--headless --mode delete --world @world/region --input s.csv', 'delete @world --selection=s.csv'],
    ['--headless --mode change --world @world/region --query F --force', 'change @world --fields=F --force'],
    ['--mode change -w @world --script a.ts', 'change @world --fields=Script = "a.ts"'],
    [
      '--headless --mode export --world @world/region --output @new/region --query Q',
      'export @world --query=Q --no-undo --output=@new',
    ],
    [
      '--mode export -w @world/DIM-1 --output-world @world -q Q',
      'export @world/DIM-1 --query=Q --output=@world --output-dimension=minecraft:overworld',
    ],
    [
      '--mode import --region @world/DIM-1/region --input-region @world/region --input-selection s --offset-z -2 --allow-newer',
      'import @world/DIM-1 --source=@world --source-dimension=minecraft:overworld --source-selection=s --allow-newer --z-offset=-2',
    ],
    ['--mode cache -w @world -o c --zoom-level 4 --read-threads 9', 'cache @world --output=c --zoom=4'],
  ])('%s', (line, expected) => expect(server().translated(line)).toBe(expected))

  test.each([
    ['-w @world', '--mode is missing'],
    ['-m constructor -w @world', '--mode is one of select'],
    ['-m printTranslation --locale en_GB', "printTranslation debugs MCA Selector's translations"],
    ['-m delete -w @world', '--query or --script or --selection is missing'],
    ['-m delete -w @bukkit -q Q', 'it has no region folder; give one dimension:'],
    ['-m delete -w @nowhere -q Q', 'there is no such folder'],
    ['-m delete --world= -q Q', '--world is empty'],
    ['-m delete --region @world/DIM-1/region --entities @world/entities -q Q', 'side by side'],
    ['-m delete -w @world -q Q --input s.csv', '--input needs --headless'],
    ['-m change -w @world --fields F -q Q', 'ignores --query'],
    ['-m image -w @world -o a.png -s s.csv --render-shade maybe', 'true or false'],
  ])('refuses %s', (line, message) => expect(() => server().translated(line)).toThrow(message))
})

describe('the command', () => {
  test('selects into a new folder, and deletes with a dry run, the lock and undo', async () => {
    const { world, cwd, runHere } = server()
    const before = fileHashes(world)
    expect((await runHere('-m select -w world -q InhabitedTime·=·0 -s s.csv -o a/b.csv')).status).toBe(0)
    expect(readFileSync(join(cwd, 'a/b.csv'), 'utf8').trim()).toBe('0;0;0;0')
    const line = '--mode delete --world world --selection a/b.csv'
    expect((await runHere(`--dry-run ${line}`)).stdout).toContain('would delete 1 chunk')
    const unlock = lockWorlds([openWorld(world)], 'write')
    expect((await runHere(line)).status).toBe(1)
    unlock()
    expect(fileHashes(world)).toEqual(before)
    expect(await runHere(`${line} -r 3`)).toMatchObject({
      status: 0,
      stderr: 'russet: --radius has no effect here\n',
    })
    expect([chunksAt(world), chunksAt(world, 'entities')]).toEqual([['-1,0', '1,0'], ['1,0']])
    expect((await runHere('undo world')).status).toBe(0)
    expect(fileHashes(world)).toEqual(before)
  })

  test.each([
    ['is refused', '--script old.groovy', {}, 2],
    ['fails', '--script mine.js', { 'mine.js': 'export default () => 5' }, 1],
  ])('a select that %s leaves no old selection for the delete after it', (_, choice, files, status) => {
    const { cwd, run } = server()
    writeFiles(cwd, files)
    expect(run(`-m select -w world ${choice} -o s.csv`).status).toBe(status)
    expect(readdirSync(cwd).filter((name) => name.startsWith('s.'))).toEqual(['s.csv.old'])
  })

  test('exports, changes and imports in the older spellings', async () => {
    const { world, cwd, runHere } = server()
    const exporting = '--mode export --region world/region --output-region out/region --query'
    expect((await runHere(`${exporting} xPos·>`)).status).toBe(2)
    expect(existsSync(join(cwd, 'out'))).toBe(false)
    expect((await runHere(`${exporting} xPos·>·0`)).status).toBe(0)
    expect(readdirSync(join(cwd, 'out'))).toEqual(expect.arrayContaining(['region', 'entities', 'poi']))
    expect((await runHere('--mode change --region out/region --fields InhabitedTime·=·7')).stdout).toContain(
      'changed 1 chunk',
    )
    expect(
      (await runHere('--mode import --region world/region --input-region out/region --offset-x -41')).status,
    ).toBe(0)
    expect(chunksAt(world, 'entities')).toEqual(['-40,0', '0,0', '1,0'])
  })

  test('draws a selection at a pixel a block, and tiles', () => {
    const { cwd, run } = server()
    const overlay = '--overlay-type InhabitedTime --overlay-min-value 0 --overlay-max-value 1·minute'
    const line = `-m image -w world -s s.csv -o p/a.png --render-height -3 --render-shade 0 ${overlay}`
    expect(run(`${line} --dry-run`).stderr).toContain('would run: russet world image')
    expect(existsSync(join(cwd, 'p'))).toBe(false)
    expect(run(line).status).toBe(0)
    const png = readFileSync(join(cwd, 'p/a.png'))
    expect([png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([32, 16])
    expect(run('-m cache -w world -o tiles --zoom-level 4').status).toBe(0)
    expect(readdirSync(join(cwd, 'tiles'))).toEqual(['4'])
  })
})
