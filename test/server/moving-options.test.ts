import { expect, test } from 'vitest'
import { movingOptionIn } from '../../src/server/moving-options.ts'
import { tempDir } from '../support/temp.ts'

const SCRIPT = { command: ['./run.sh'] }

test.for([
  [{ args: ['nogui', '--universe=/srv'] }, '', '--universe'],
  [{ args: ['-W', 'worlds'] }, '', '-W'],
  [{ args: ['--nogui', '-C', 'other.yml', '--plugins', 'world'] }, '', undefined],
  [{ command: ['java', '-jar', 'paper.jar', '-c', 'other.properties'] }, '', '-c'],
  [{ command: ['./run.sh', '--world', 'new'] }, '', '--world'],
  [{ command: ['sh', '-c', 'exec java -jar paper.jar "$@"'] }, '', undefined],
  [{ command: ['sh', '-c', 'exec java -jar paper.jar -w new "$@"'] }, '', '-w'],
  [SCRIPT, 'java -Xmx4G \\\n  -jar paper.jar \\\n  --paper-dir etc "$@"', '--paper-dir'],
  [SCRIPT, 'java @user_jvm_args.txt @libraries/unix_args.txt --world new "$@"', '--world'],
  [
    SCRIPT,
    '# java -jar a.jar --world old\njava -jar a.jar "$@" | grep -w WARN\nrclone --config a',
    undefined,
  ],
])('%j with the script %j has %s', ([launch, script, option]) => {
  expect(movingOptionIn({ dir: tempDir({ 'run.sh': script }), jvmArgs: [], args: [], ...launch })).toBe(
    option,
  )
})
