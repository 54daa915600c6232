import { Module } from '@nestjs/common';
import { hal, HypermediaModule } from 'nestjs-hypermedia';
import { markdown } from './markdown.js';

@Module({
  imports: [HypermediaModule.forRoot({ guess: false, formats: [hal(), markdown] })],
})
export class OwnFormatModule {}
