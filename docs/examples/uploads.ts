import {
  Body,
  Controller,
  Get,
  Module,
  Post,
  Put,
  UploadedFile,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { IsDefined, IsString } from 'class-validator';
import { Current, HypermediaModule, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { Field, type Upload } from 'nestjs-hypermedia';

@Resource({ state: 'status' })
export class Photo {
  id!: number;
  status!: 'reserved' | 'stored';
  caption?: string;
  size?: number;
}

class NewPhoto {
  @IsString() caption!: string;
  @Field({ type: 'file', accept: ['image/*'], maxBytes: 2 ** 20 }) @IsDefined() file!: Upload;
}

@Resource(Photo)
@Controller('photos')
class PhotosController {
  private readonly photos: Photo[] = [{ id: 1, status: 'reserved' }];

  @Loader()
  load({ id }: { id: string }) {
    return this.photos.find((photo) => String(photo.id) === id);
  }

  @Get(':id')
  @Transition()
  show(@Current() photo: Photo) {
    return photo;
  }

  @Post()
  @Transition()
  addPhoto(@Body() { caption, file }: NewPhoto) {
    return this.store({ caption }, file.buffer);
  }

  @Put(':id/content')
  @Transition({
    from: 'reserved',
    to: 'stored',
    upload: { accept: ['image/png'], maxBytes: 2 ** 20 },
  })
  upload(@Current() photo: Photo, @UploadedFile() file: Upload) {
    return this.store(photo, file.buffer);
  }

  @Post(':id/scan')
  @Transition({ files: ['scan'] })
  @UseInterceptors(FileInterceptor('scan'))
  scan(@Current() photo: Photo, @UploadedFile() file: Upload) {
    return this.store(photo, file.buffer);
  }

  private store({ id = this.photos.length + 1, caption }: Partial<Photo>, bytes: Buffer): Photo {
    return (this.photos[id - 1] = { id, status: 'stored', caption, size: bytes.length });
  }
}

@Module({ imports: [HypermediaModule.forRoot({ guess: false })], controllers: [PhotosController] })
export class UploadsModule {}
