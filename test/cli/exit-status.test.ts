// The rule for status 2 in docs/commands.md, over the commands.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { russetHere } from '../support/in-process.ts'
import { tempDir } from '../support/temp.ts'

const FILES = {
  'a.snbt': '{byte: 1b}',
  'b.snbt': '{}',
  'russet.yml': 'lsten: 1\n',
  'pack/pack.mcmeta': '{"pack": {"pack_format": 48, "description": ""}}',
  'world/level.dat': '',
  'world/region/r.0.0.mca': '',
}

test.for([
  ['nbt print @gone.dat', 'no such file'],
  ['nbt print @a.snbt/below', 'no such file'],
  ['nbt print @gone/r.0.0.mca --chunk 0,0', 'no such file'],
  ['nbt set @a.snbt byte 300', 'does not fit'],
  ['nbt convert @a.snbt @gone/b.dat', 'does not exist'],
  ['nbt convert @a.snbt @b.snbt', '--overwrite'],
  ['datapack list @a.snbt/below', 'no such folder'],
  ['datapack new @pack', '--overwrite'],
  ['datapack new @world --overwrite', 'never overwritten'],
  ['datapack check @pack --version 1.21', "unknown option '--version'"],
  ['init @', 'already there'],
  ['plugin new @world', 'exists already'],
  ['status --config @gone.yml', 'no such file'],
  ['world delete @world --query xPos=0 --config @russet.yml', 'lsten'],
  ['world cache @world --output @a.snbt', 'give a folder'],
  ['world export @world --output --dry-run', '--output needs a value'],
  ['world info @world --dimension the_end --dimension overworld', 'only once'],
  ['peel --world-dirs @world --output-dirs --dry-run', '--output-dirs needs a value'],
  ['peel @world --config "" --dry-run', 'the path is empty'],
  ['peel "" --dry-run', 'the path is empty'],
  ['undo "" --list', 'the path is empty'],
])('russet %s is wrong usage', async ([line, advice]) => {
  const dir = tempDir(FILES)
  const before = readdirSync(dir, { recursive: true })
  const args = line
    .split(' ')
    .map((word) => (word[0] === '@' ? join(dir, word.slice(1)) : word.replace('""', '')))
  expect(await russetHere(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(advice) })
  expect(readdirSync(dir, { recursive: true })).toEqual(before)
})

test.for([
  ['--world-dirs w --image a.png', /^russet: --image needs/],
  ['--cool-down soon', /^russet: .*--cool-down/],
])("PotatoPeeler's line %s is wrong usage too, in Russet's words", async ([line, words]) => {
  const result = await russetHere(line.split(' '), { cwd: tempDir() })
  expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(words) })
})
