import { fileURLToPath } from 'node:url'
import type { Command } from 'commander'
import { addScenarios, type Flags, type Scenario } from '../peel/scenarios.ts'
import { measure, RUSSET } from '../support/measure.ts'

const INFLATE = fileURLToPath(new URL('inflate.js', import.meta.url))
const UNVISITED = 'InhabitedTime <= 0'
const BLOCKS = 'Palette contains "diamond_ore"'

export function addWorldBenchmark(program: Command): void {
  const command = program
    .command('world')
    .description("delete and select by query on the peel's world")
    .option('--peer <command>', "MCA Selector's command, to which --mode and its flags are added")
  addScenarios(command, scenariosIn)
}

function scenariosIn(dir: string, { peer }: Flags): Scenario[] {
  const node =
    (...args: string[]) =>
    () =>
      measure([process.execPath, ...args], dir)
  const selector = (flags: string) => () => measure(['sh', '-c', `exec ${peer} --world world ${flags}`], dir)
  const remove = [RUSSET, 'world', 'delete', 'world', '-q', UNVISITED]
  const select = [RUSSET, 'world', 'select', 'world', '-q', BLOCKS, '-o', 'blocks.csv']
  const peers: Scenario[] = [
    { name: 'MCA Selector, delete', run: selector(`--mode delete --query '${UNVISITED}'`) },
    { name: 'MCA Selector, Palette', run: selector(`--mode select --query '${BLOCKS}' --output blocks.csv`) },
  ]
  const [deleting, selecting] = peers.map(({ name }) => name) as [string, string]
  const inflating = 'inflating every chunk, one thread'
  return [
    ...(peer ? peers : []),
    {
      name: 'peel --exact --no-undo',
      against: deleting,
      run: node(RUSSET, 'peel', 'world', '--exact', '--no-undo'),
    },
    { name: 'delete --no-undo', against: deleting, run: node(...remove, '--no-undo') },
    { name: 'delete', against: deleting, run: node(...remove) },
    { name: 'Palette', against: selecting, run: node(...select) },
    { name: inflating, run: node(INFLATE, 'world/region') },
    { name: 'Palette, one thread', against: inflating, run: node(...select, '--threads', '1') },
  ]
}
