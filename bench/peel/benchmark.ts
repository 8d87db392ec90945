import type { Command } from 'commander'
import { measure, RUSSET } from '../support/measure.ts'
import { measureDowntime } from './downtime.ts'
import { addScenarios, type Flags, type Scenario } from './scenarios.ts'
import { changeRegions } from './world.ts'

export function addPeelBenchmark(program: Command): void {
  const command = program
    .command('peel', { isDefault: true })
    .description('peel a world made of real regions')
    .option('--peer <command>', "PotatoPeeler's command, to which --world-dirs is added")
  addScenarios(command, scenariosIn)
}

function scenariosIn(dir: string, { peer, regions }: Flags): Scenario[] {
  const russet = (...flags: string[]) => measure([process.execPath, RUSSET, 'peel', 'world', ...flags], dir)
  const potatoPeeler = () => measure(['sh', '-c', `exec ${peer} --world-dirs world`], dir)
  const change = () => changeRegions(dir, regions)
  const afterPeel =
    <T>(flags: string[], next: () => Promise<T>) =>
    async () => {
      await russet(...flags, '--no-undo')
      return next()
    }
  const changedPeer = () => {
    change()
    return potatoPeeler()
  }
  const peers: Scenario[] = [
    { name: 'PotatoPeeler', run: potatoPeeler },
    { name: 'PotatoPeeler, peeled with --exact, 5% new', run: afterPeel(['--exact'], changedPeer) },
    { name: 'PotatoPeeler, peeled with guards, 5% new', run: afterPeel([], changedPeer) },
  ]
  return [
    ...(peer ? peers : []),
    { name: 'peel --exact --no-undo', against: peers[0]!.name, run: () => russet('--exact', '--no-undo') },
    { name: 'peel', against: peers[0]!.name, run: () => russet() },
    {
      name: 'run, first peel, 5% changed',
      against: peers[0]!.name,
      run: () => measureDowntime(dir, {}, change),
    },
    {
      name: 'run, exact and no undo, peeled, 5% new',
      against: peers[1]!.name,
      run: afterPeel(['--exact'], () => measureDowntime(dir, { exact: true, undoExpiry: 0 }, change)),
    },
    {
      name: 'run, peeled, 5% new',
      against: peers[2]!.name,
      run: afterPeel([], () => measureDowntime(dir, {}, change)),
    },
  ]
}
