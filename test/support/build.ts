import { execFileSync } from 'node:child_process';

/** Tests run the build, so it is brought up to date first. */
export default function build() {
  execFileSync(process.execPath, ['scripts/build.js', '--no-web'], { stdio: 'inherit' });
}
