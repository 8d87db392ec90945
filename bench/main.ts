import { Command } from 'commander'
import { addNbtBenchmark } from './nbt/benchmark.ts'
import { addPeelBenchmark } from './peel/benchmark.ts'
import { addProxyBenchmark } from './proxy/benchmark.ts'
import { addRegionBenchmark } from './region/benchmark.ts'
import { addSoakBenchmark } from './soak/benchmark.ts'
import { addWorldBenchmark } from './world/benchmark.ts'

const program = new Command('npm run bench --').description('Measures Russet beside its peers')
addNbtBenchmark(program)
addPeelBenchmark(program)
addWorldBenchmark(program)
addProxyBenchmark(program)
addRegionBenchmark(program)
addSoakBenchmark(program)
await program.parseAsync()
