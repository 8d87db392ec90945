import { testPlugin } from 'russet/plugin/testing'
import { onTestFinished } from 'vitest'

/** The test kit around a plugin called `mine`, listed after `others`. */
export async function kitWith(setup, ...others) {
  const kit = await testPlugin({ name: 'mine', setup }, { alongside: others.map((plugin) => ({ plugin })) })
  onTestFinished(() => kit.close())
  return kit
}
