import { Command } from 'commander'
import { addPeelBenchmark } from './peel/benchmark.ts'

const program = new Command('npm run bench --').description('Measures Russet beside its peers')
addPeelBenchmark(program)
await program.parseAsync()
