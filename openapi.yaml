openapi: 3.0.3
info:
  title: Scanline
  version: 0.3.0
  license:
    name: MIT
    url: https://opensource.org/license/mit
  description: Transforms an image while it is still arriving. The order of query parameters never matters; order lives in `ops`. An input is known by its content, and may be jpeg, png, webp, gif, avif, heic, heif, jxl, tiff, psd, qoi, bmp, ico, cur, pbm, pgm, ppm, pam, svg, pdf.
servers:
  - url: .
    description: The service that this document came from.
paths:
  /v1/transform:
    post:
      operationId: transform
      summary: Transform an uploaded image
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: The file itself, under any Content-Type or none.
          multipart/form-data:
            schema:
              type: object
              description: The image is the first file part that no operation names.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
    put:
      operationId: transformByPut
      summary: Transform an uploaded image
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: The file itself, under any Content-Type or none.
          multipart/form-data:
            schema:
              type: object
              description: The image is the first file part that no operation names.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /v1/info:
    post:
      operationId: info
      summary: Read the facts of an uploaded image
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/detail"
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: The file itself, under any Content-Type or none.
          multipart/form-data:
            schema:
              type: object
              description: The first file part is read.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          description: Facts about the image.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Info"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
    put:
      operationId: infoByPut
      summary: Read the facts of an uploaded image
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/detail"
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: The file itself, under any Content-Type or none.
          multipart/form-data:
            schema:
              type: object
              description: The first file part is read.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          description: Facts about the image.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Info"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /v1/image/{source}/{path}:
    get:
      operationId: getImage
      summary: Transform a file of a configured source
      security: []
      parameters:
        - name: source
          in: path
          required: true
          description: A name from `SCANLINE_SOURCES`.
          schema:
            type: string
          example: photos
        - name: path
          in: path
          required: true
          description: The path of the file under it, slashes and all.
          schema:
            type: string
          example: 2026/cat.jpg
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/raw"
      responses:
        "200":
          $ref: "#/components/responses/CacheableImage"
        "206":
          description: The range that was asked for.
        "304":
          description: The copy that the client has is current.
        "400":
          $ref: "#/components/responses/Problem400"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "412":
          $ref: "#/components/responses/Problem412"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "416":
          $ref: "#/components/responses/Problem416"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
    head:
      operationId: headImage
      summary: Transform a file of a configured source
      security: []
      parameters:
        - name: source
          in: path
          required: true
          description: A name from `SCANLINE_SOURCES`.
          schema:
            type: string
          example: photos
        - name: path
          in: path
          required: true
          description: The path of the file under it, slashes and all.
          schema:
            type: string
          example: 2026/cat.jpg
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/raw"
      responses:
        "200":
          $ref: "#/components/responses/CacheableImage"
        "206":
          description: The range that was asked for.
        "304":
          description: The copy that the client has is current.
        "400":
          $ref: "#/components/responses/Problem400"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "412":
          $ref: "#/components/responses/Problem412"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "416":
          $ref: "#/components/responses/Problem416"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /v1/fetch:
    get:
      operationId: fetchImage
      summary: Transform the image at a URL
      security: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/raw"
      responses:
        "200":
          $ref: "#/components/responses/CacheableImage"
        "206":
          description: The range that was asked for.
        "304":
          description: The copy that the client has is current.
        "400":
          $ref: "#/components/responses/Problem400"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "412":
          $ref: "#/components/responses/Problem412"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "416":
          $ref: "#/components/responses/Problem416"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
    head:
      operationId: headFetchedImage
      summary: Transform the image at a URL
      security: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/raw"
      responses:
        "200":
          $ref: "#/components/responses/CacheableImage"
        "206":
          description: The range that was asked for.
        "304":
          description: The copy that the client has is current.
        "400":
          $ref: "#/components/responses/Problem400"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "412":
          $ref: "#/components/responses/Problem412"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "416":
          $ref: "#/components/responses/Problem416"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /v1/info/{source}/{path}:
    get:
      operationId: getInfo
      summary: Read the facts of a file of a configured source
      security: []
      parameters:
        - name: source
          in: path
          required: true
          description: A name from `SCANLINE_SOURCES`.
          schema:
            type: string
          example: photos
        - name: path
          in: path
          required: true
          description: The path of the file under it, slashes and all.
          schema:
            type: string
          example: 2026/cat.jpg
        - $ref: "#/components/parameters/detail"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
      responses:
        "200":
          description: Facts about the image.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Info"
        "400":
          $ref: "#/components/responses/Problem400"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /v1/grid:
    post:
      operationId: grid
      summary: Lay images out on one sheet
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/columns"
        - $ref: "#/components/parameters/rows"
        - $ref: "#/components/parameters/gap"
        - $ref: "#/components/parameters/color"
        - $ref: "#/components/parameters/cell"
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              description: The images, in row-major order.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
    put:
      operationId: gridByPut
      summary: Lay images out on one sheet
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/columns"
        - $ref: "#/components/parameters/rows"
        - $ref: "#/components/parameters/gap"
        - $ref: "#/components/parameters/color"
        - $ref: "#/components/parameters/cell"
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              description: The images, in row-major order.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /v1/animate:
    post:
      operationId: animate
      summary: Make an animation from frames
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/fps"
        - $ref: "#/components/parameters/delay"
        - $ref: "#/components/parameters/loop"
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              description: The frames, in order.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
    put:
      operationId: animateByPut
      summary: Make an animation from frames
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/fps"
        - $ref: "#/components/parameters/delay"
        - $ref: "#/components/parameters/loop"
        - $ref: "#/components/parameters/w"
        - $ref: "#/components/parameters/h"
        - $ref: "#/components/parameters/scale"
        - $ref: "#/components/parameters/aspect"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/gravity"
        - $ref: "#/components/parameters/filter"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/bg"
        - $ref: "#/components/parameters/ops"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/plain"
        - $ref: "#/components/parameters/maxval"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/audio"
        - $ref: "#/components/parameters/tones"
        - $ref: "#/components/parameters/maxbytes"
        - $ref: "#/components/parameters/orient"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/profile"
        - $ref: "#/components/parameters/title"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/description"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/created"
        - $ref: "#/components/parameters/software"
        - $ref: "#/components/parameters/disclaimer"
        - $ref: "#/components/parameters/warning"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/comment"
        - $ref: "#/components/parameters/recipe"
        - $ref: "#/components/parameters/frame"
        - $ref: "#/components/parameters/frames"
        - $ref: "#/components/parameters/lenient"
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/s"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/resize"
        - $ref: "#/components/parameters/pad"
        - $ref: "#/components/parameters/border"
        - $ref: "#/components/parameters/round"
        - $ref: "#/components/parameters/redact"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/convolve"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/hue"
        - $ref: "#/components/parameters/tint"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/clip"
        - $ref: "#/components/parameters/normalize"
        - $ref: "#/components/parameters/wraparound"
        - $ref: "#/components/parameters/gray"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/assume"
        - $ref: "#/components/parameters/alpha"
        - $ref: "#/components/parameters/flatten"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/composite"
        - $ref: "#/components/parameters/substitute"
        - $ref: "#/components/parameters/text"
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              description: The frames, in order.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /v1/carve:
    post:
      operationId: carve
      summary: Recover the JPEGs from a disk image
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: The file itself, under any Content-Type or none.
          multipart/form-data:
            schema:
              type: object
              description: The first file part is read.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          description: "`000.jpg`, `001.jpg`, ..., then `manifest.json`."
          content:
            application/x-tar:
              schema:
                type: string
                format: binary
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
    put:
      operationId: carveByPut
      summary: Recover the JPEGs from a disk image
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/duplex"
        - $ref: "#/components/parameters/download"
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
              description: The file itself, under any Content-Type or none.
          multipart/form-data:
            schema:
              type: object
              description: The first file part is read.
              properties:
                file:
                  type: string
                  format: binary
              additionalProperties:
                type: string
                format: binary
      responses:
        "200":
          description: "`000.jpg`, `001.jpg`, ..., then `manifest.json`."
          content:
            application/x-tar:
              schema:
                type: string
                format: binary
        "400":
          $ref: "#/components/responses/Problem400"
        "401":
          $ref: "#/components/responses/Problem401"
        "403":
          $ref: "#/components/responses/Problem403"
        "404":
          $ref: "#/components/responses/Problem404"
        "405":
          $ref: "#/components/responses/Problem405"
        "408":
          $ref: "#/components/responses/Problem408"
        "413":
          $ref: "#/components/responses/Problem413"
        "415":
          $ref: "#/components/responses/Problem415"
        "422":
          $ref: "#/components/responses/Problem422"
        "431":
          $ref: "#/components/responses/Problem431"
        "500":
          $ref: "#/components/responses/Problem500"
        "501":
          $ref: "#/components/responses/Problem501"
        "502":
          $ref: "#/components/responses/Problem502"
        "503":
          $ref: "#/components/responses/Problem503"
        "504":
          $ref: "#/components/responses/Problem504"
  /healthz:
    get:
      operationId: health
      summary: Liveness
      security: []
      responses:
        "200":
          description: The process is up.
          content:
            application/json:
              schema:
                type: object
        "400":
          $ref: "#/components/responses/Problem400"
  /readyz:
    get:
      operationId: ready
      summary: Readiness
      security: []
      responses:
        "200":
          description: It takes new work.
          content:
            application/json:
              schema:
                type: object
        "400":
          $ref: "#/components/responses/Problem400"
        "503":
          $ref: "#/components/responses/Problem503"
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      security: []
      responses:
        "200":
          description: The text exposition format.
          content:
            text/plain:
              schema:
                type: string
                format: binary
        "400":
          $ref: "#/components/responses/Problem400"
  /openapi.yaml:
    get:
      operationId: openapi
      summary: This document
      security: []
      responses:
        "200":
          description: With the operations and formats of plugins.
          content:
            application/yaml:
              schema:
                type: string
                format: binary
        "400":
          $ref: "#/components/responses/Problem400"
components:
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
      description: Needed for uploads if `SCANLINE_API_KEYS` is set.
  parameters:
    w:
      name: w
      in: query
      description: The width of the box.
      schema:
        type: integer
        minimum: 1
        maximum: 268435456
      example: 400
    h:
      name: h
      in: query
      description: The height of the box.
      schema:
        type: integer
        minimum: 1
        maximum: 268435456
      example: 300
    scale:
      name: scale
      in: query
      description: A plain factor, in place of a box.
      schema:
        type: number
        minimum: 0.000001
        maximum: 10000
    aspect:
      name: aspect
      in: query
      description: A ratio such as 16:9, alone or with one of w, h and scale. The image is cropped to it by gravity, or padded under contain, and is not enlarged.
      schema:
        type: string
    fit:
      name: fit
      in: query
      description: "How the image meets the box: inside or outside it, cover (crops), contain or pad (pads), fill (stretches), or scale-down (inside, never larger)."
      schema:
        enum:
          - inside
          - outside
          - cover
          - contain
          - fill
          - pad
          - scale-down
        type: string
        default: inside
    enlarge:
      name: enlarge
      in: query
      description: Whether the image may grow. By default it may, except a bitmap under inside and outside.
      schema:
        type: boolean
    gravity:
      name: gravity
      in: query
      description: "What cover keeps and where contain puts the image: center, north, southeast, ..., a point such as 0.3x0.6, smart, which looks for edges, strong colour and skin, or face, which keeps faces and is smart where it finds none."
      schema:
        format: gravity
        type: string
    filter:
      name: filter
      in: query
      description: The resampling filter. The default is lanczos3, helped by decoding a JPEG at reduced scale.
      schema:
        enum:
          - lanczos3
          - lanczos2
          - mitchell
          - catrom
          - triangle
          - box
          - gaussian
          - point
        type: string
    linear:
      name: linear
      in: query
      description: Whether to filter in linear light, which keeps the brightness of fine detail.
      schema:
        type: boolean
        default: false
    dpr:
      name: dpr
      in: query
      description: Multiplies w and h, also those of a resize in ops, for screens with small pixels.
      schema:
        type: number
        minimum: 0.1
        maximum: 10
    bg:
      name: bg
      in: query
      description: "Padding, and what alpha is flattened on. White where the output format has no alpha, else transparent. Besides a colour: blur (the picture, enlarged and blurred), auto (the colour of its edge) or edge (its outermost pixels, repeated)."
      schema:
        format: colour
        type: string
      example: fff
    ops:
      name: ops
      in: query
      description: Operations in order, such as crop(10,10,200,200),resize(w=100). They apply last.
      schema:
        type: string
      example: crop(10,10,200,200),resize(w=100)
    format:
      name: format
      in: query
      description: The default is the input's, or else JPEG, or PNG for alpha. auto follows the Accept header.
      schema:
        enum:
          - jpeg
          - png
          - webp
          - gif
          - avif
          - jxl
          - tiff
          - bmp
          - ico
          - pbm
          - pgm
          - ppm
          - pam
          - pnm
          - svg
          - ps
          - eps
          - txt
          - blurhash
          - thumbhash
          - mp4
          - wav
          - auto
        type: string
    q:
      name: q
      in: query
      description: "Quality: low, medium or high, which look alike in every format, or a number. The default is medium under format=auto, and else 80, or 50 for AVIF."
      schema:
        oneOf:
          - type: integer
            minimum: 1
            maximum: 100
          - type: string
            enum:
              - low
              - medium
              - high
      example: 75
    progressive:
      name: progressive
      in: query
      description: Writes a progressive JPEG.
      schema:
        type: boolean
    subsampling:
      name: subsampling
      in: query
      description: The resolution of chroma in JPEG and AVIF. The default is 420.
      schema:
        enum:
          - "420"
          - "422"
          - "444"
        type: string
    lossless:
      name: lossless
      in: query
      description: Writes WebP, AVIF or JPEG XL without loss.
      schema:
        type: boolean
    effort:
      name: effort
      in: query
      description: Trades time for size, from 0 (fastest) to 10 (smallest).
      schema:
        type: integer
        minimum: 0
        maximum: 10
    colors:
      name: colors
      in: query
      description: The size of the palette of a GIF, or makes a PNG a palette PNG.
      schema:
        type: integer
        minimum: 2
        maximum: 256
    depth:
      name: depth
      in: query
      description: Bits in a sample. The default is the input's, where the format has it.
      schema:
        type: integer
        minimum: 1
        maximum: 16
    plain:
      name: plain
      in: query
      description: Writes Netpbm as text.
      schema:
        type: boolean
    maxval:
      name: maxval
      in: query
      description: The value of white in Netpbm.
      schema:
        type: integer
        minimum: 1
        maximum: 65535
    dpi:
      name: dpi
      in: query
      description: Pixels to an inch, for print.
      schema:
        type: number
        minimum: 1
        maximum: 100000
    audio:
      name: audio
      in: query
      description: "For MP4: the name of the part that holds a WAV file."
      schema:
        type: string
        minLength: 1
        maxLength: 8192
    tones:
      name: tones
      in: query
      description: "For MP4: sine tones as hertz:amplitude:seconds, with commas between them."
      schema:
        type: string
    maxbytes:
      name: maxbytes
      in: query
      description: Picks the highest quality, up to q, whose result fits.
      schema:
        type: integer
        minimum: 1
        maximum: 9007199254740991
    orient:
      name: orient
      in: query
      description: Turns the image upright as its EXIF data says. The default is true.
      schema:
        type: boolean
    metadata:
      name: metadata
      in: query
      description: What to keep of the input's metadata. The default is strip.
      schema:
        enum:
          - strip
          - copyright
          - keep
        type: string
    profile:
      name: profile
      in: query
      description: With ignore, the stored samples are taken as they are, whatever the file's profile or colour tags say.
      schema:
        enum:
          - apply
          - ignore
        type: string
    title:
      name: title
      in: query
      description: Text written into the output's title field.
      schema:
        type: string
        maxLength: 8192
    author:
      name: author
      in: query
      description: Text written into the output's author field.
      schema:
        type: string
        maxLength: 8192
    description:
      name: description
      in: query
      description: Text written into the output's description field.
      schema:
        type: string
        maxLength: 8192
    copyright:
      name: copyright
      in: query
      description: Text written into the output's copyright field.
      schema:
        type: string
        maxLength: 8192
    created:
      name: created
      in: query
      description: Text written into the output's created field.
      schema:
        type: string
        maxLength: 8192
    software:
      name: software
      in: query
      description: Text written into the output's software field.
      schema:
        type: string
        maxLength: 8192
    disclaimer:
      name: disclaimer
      in: query
      description: Text written into the output's disclaimer field.
      schema:
        type: string
        maxLength: 8192
    warning:
      name: warning
      in: query
      description: Text written into the output's warning field.
      schema:
        type: string
        maxLength: 8192
    source:
      name: source
      in: query
      description: Text written into the output's source field.
      schema:
        type: string
        maxLength: 8192
    comment:
      name: comment
      in: query
      description: Text written into the output's comment field.
      schema:
        type: string
        maxLength: 8192
    recipe:
      name: recipe
      in: query
      description: Writes the canonical query into the source field.
      schema:
        type: boolean
    frame:
      name: frame
      in: query
      description: One frame or page, from 0.
      schema:
        type: integer
        minimum: 0
        maximum: 999999999
    frames:
      name: frames
      in: query
      description: A range of frames such as 2-10, ends included.
      schema:
        type: string
      example: 2-10
    lenient:
      name: lenient
      in: query
      description: Returns what can be decoded of a truncated JPEG or PNG.
      schema:
        type: boolean
    duplex:
      name: duplex
      in: query
      description: Starts the response before the upload ends. Some proxies and clients cannot cope with that.
      schema:
        type: boolean
    download:
      name: download
      in: query
      description: Has browsers save the result, under this name if one is given.
      schema:
        type: string
        maxLength: 8192
    preset:
      name: preset
      in: query
      description: A query named in the server's settings. Other parameters override its own.
      schema:
        type: string
        maxLength: 8192
    s:
      name: s
      in: query
      description: The signature of a signed URL.
      schema:
        type: string
        maxLength: 8192
    expires:
      name: expires
      in: query
      description: The Unix time after which a signed URL is refused.
      schema:
        type: integer
        minimum: 0
        maximum: 9007199254740991
    crop:
      name: crop
      in: query
      description: |-
        Keeps a region of the upright image.

        Its arguments, by position or as `name=value`, with commas between them:
        - `x` (-268435456 to 268435456; required): From the left edge.
        - `y` (-268435456 to 268435456; required): From the top edge.
        - `w` (0 to 268435456; required): The width.
        - `h` (0 to 268435456; required): The height.
        - `relative` (`true` `false`; default false): Takes the numbers as fractions of the image's width and height.
        - `anchor` (`top_left` `bottom_left` `center`; default top_left): Which point of the region x and y give.
        - `gravity` (a side, a corner or a point, or `smart` `face`): Places a window of that size as for resize, and keeps it inside the image. x and y then move it inwards.
      schema:
        type: string
      example: 0.25,0.25,0.5,0.5,relative=true
      x-arguments:
        - name: x
          required: true
          schema:
            type: number
            minimum: -268435456
            maximum: 268435456
        - name: y
          required: true
          schema:
            type: number
            minimum: -268435456
            maximum: 268435456
        - name: w
          required: true
          schema:
            type: number
            minimum: 0
            maximum: 268435456
        - name: h
          required: true
          schema:
            type: number
            minimum: 0
            maximum: 268435456
        - name: relative
          required: false
          schema:
            type: boolean
            default: false
        - name: anchor
          required: false
          schema:
            enum:
              - top_left
              - bottom_left
              - center
            type: string
            default: top_left
        - name: gravity
          required: false
          schema:
            format: gravity
            type: string
    trim:
      name: trim
      in: query
      description: |-
        Cuts away margins of one colour: by default, that of the top left pixel.

        Its arguments, by position or as `name=value`, with commas between them:
        - `threshold` (0 to 255; default 10): How far a sample of the margin may differ. Below 1 it is a fraction of full; from 1 on, a level out of 255.
        - `color` (a colour): The margin's colour, which may be transparent.
        - `corner` (`topleft` `bottomright`; default topleft): The pixel that gives the margin's colour, without color.
        - `even` (`none` `x` `y` `both`; default none): The axes on which both sides lose the same: the smaller of their margins.
        - `keep` (0 to 268435456, whole; default 0): Pixels of the margin to leave on each side.
      schema:
        type: string
      example: "true"
      x-arguments:
        - name: threshold
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 255
            default: 10
        - name: color
          required: false
          schema:
            format: colour
            type: string
        - name: corner
          required: false
          schema:
            enum:
              - topleft
              - bottomright
            type: string
            default: topleft
        - name: even
          required: false
          schema:
            enum:
              - none
              - x
              - y
              - both
            type: string
            default: none
        - name: keep
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 268435456
            default: 0
    rotate:
      name: rotate
      in: query
      description: |-
        Turns the image clockwise. The canvas grows to hold it.

        Its arguments, by position or as `name=value`, with commas between them:
        - `degrees` (-3600 to 3600; required): The angle. A multiple of 90 only moves pixels.
        - `bg` (a colour, or `blur` `auto` `edge`): The new corners: a colour, or blur, auto or edge as for pad. By default the query's bg.
      schema:
        type: string
      example: "15"
      x-arguments:
        - name: degrees
          required: true
          schema:
            type: number
            minimum: -3600
            maximum: 3600
        - name: bg
          required: false
          schema:
            format: colour
            type: string
    flip:
      name: flip
      in: query
      description: |-
        Mirrors the image.

        Its arguments, by position or as `name=value`, with commas between them:
        - `axis` (`h` `v` `hv`; required): h swaps left and right, v top and bottom, hv both.
      schema:
        type: string
      example: h
      x-arguments:
        - name: axis
          required: true
          schema:
            enum:
              - h
              - v
              - hv
            type: string
    resize:
      name: resize
      in: query
      description: |-
        Scales the image to a box or by a factor.

        Its arguments, by position or as `name=value`, with commas between them:
        - `w` (1 to 268435456, whole): The width of the box.
        - `h` (1 to 268435456, whole): The height of the box.
        - `fit` (`inside` `outside` `cover` `contain` `fill` `pad` `scale-down`; default inside): How the image meets the box: inside or outside it, cover (crops), contain or pad (pads), fill (stretches), or scale-down (inside, never larger).
        - `gravity` (a side, a corner or a point, or `smart` `face`): What cover keeps and where contain puts the image: center, north, southeast, ..., a point such as 0.3x0.6, smart, which looks for edges, strong colour and skin, or face, which keeps faces and is smart where it finds none.
        - `filter` (`lanczos3` `lanczos2` `mitchell` `catrom` `triangle` `box` `gaussian` `point`): The resampling filter. The default is lanczos3, helped by decoding a JPEG at reduced scale.
        - `scale` (0.000001 to 10000): A plain factor, in place of a box.
        - `enlarge` (`true` `false`): Whether the image may grow. By default it may, except a bitmap under inside and outside.
        - `bg` (a colour, or `blur` `auto` `edge`): The padding. Besides a colour: blur (the picture, enlarged and blurred), auto (the colour of its edge) or edge (its outermost pixels, repeated).
        - `linear` (`true` `false`; default false): Whether to filter in linear light, which keeps the brightness of fine detail.
        - `spread` (0.1 to 16; default 1): Widens the filter, which blurs, or narrows it.
        - `weight` (an expression): A filter of your own: the weight of a pixel at the distance x.
        - `support` (0 to 64): The distance at which weight ends.
        - `aspect` (text): A ratio such as 16:9, alone or with one of w, h and scale. The image is cropped to it by gravity, or padded under contain, and is not enlarged.
      schema:
        type: string
      example: 80,80,fit=cover
      x-arguments:
        - name: w
          required: false
          schema:
            type: integer
            minimum: 1
            maximum: 268435456
        - name: h
          required: false
          schema:
            type: integer
            minimum: 1
            maximum: 268435456
        - name: fit
          required: false
          schema:
            enum:
              - inside
              - outside
              - cover
              - contain
              - fill
              - pad
              - scale-down
            type: string
            default: inside
        - name: gravity
          required: false
          schema:
            format: gravity
            type: string
        - name: filter
          required: false
          schema:
            enum:
              - lanczos3
              - lanczos2
              - mitchell
              - catrom
              - triangle
              - box
              - gaussian
              - point
            type: string
        - name: scale
          required: false
          schema:
            type: number
            minimum: 0.000001
            maximum: 10000
        - name: enlarge
          required: false
          schema:
            type: boolean
        - name: bg
          required: false
          schema:
            format: colour
            type: string
        - name: linear
          required: false
          schema:
            type: boolean
            default: false
        - name: spread
          required: false
          schema:
            type: number
            minimum: 0.1
            maximum: 16
            default: 1
        - name: weight
          required: false
          schema:
            format: expression
            type: string
        - name: support
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 64
        - name: aspect
          required: false
          schema:
            type: string
    pad:
      name: pad
      in: query
      description: |-
        Adds margins. One, two or three unnamed lengths stand for all four, as in CSS; otherwise a side left out gets none.

        Its arguments, by position or as `name=value`, with commas between them:
        - `top` (0 to 268435456, whole): Pixels above.
        - `right` (0 to 268435456, whole): Pixels to the right.
        - `bottom` (0 to 268435456, whole): Pixels below.
        - `left` (0 to 268435456, whole): Pixels to the left.
        - `color` (a colour, or `blur` `auto` `edge`): The margins: by default the query's bg. Besides a colour: blur (the picture, enlarged and blurred), auto (the colour of its edge) or edge (its outermost pixels, repeated).
      schema:
        type: string
      example: 10,30,color=teal
      x-arguments:
        - name: top
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 268435456
        - name: right
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 268435456
        - name: bottom
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 268435456
        - name: left
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 268435456
        - name: color
          required: false
          schema:
            format: colour
            type: string
    border:
      name: border
      in: query
      description: |-
        Adds a frame around the image.

        Its arguments, by position or as `name=value`, with commas between them:
        - `width` (0 to 268435456, whole; required): Its thickness, in pixels.
        - `color` (a colour, or `blur` `auto` `edge`): Its colour, or blur, auto or edge as for pad. By default white.
      schema:
        type: string
      example: 6,color=crimson
      x-arguments:
        - name: width
          required: true
          schema:
            type: integer
            minimum: 0
            maximum: 268435456
        - name: color
          required: false
          schema:
            format: colour
            type: string
    round:
      name: round
      in: query
      description: |-
        Rounds the corners, which become transparent.

        Its arguments, by position or as `name=value`, with commas between them:
        - `radius` (0 to 268435456; required): In pixels. Half of the shorter side, or more, makes a square image a disc.
      schema:
        type: string
      example: "24"
      x-arguments:
        - name: radius
          required: true
          schema:
            type: number
            minimum: 0
            maximum: 268435456
    redact:
      name: redact
      in: query
      description: |-
        Hides the faces that a model finds. It misses some, above all those that are tiny, covered, turned away or not upright, so check what matters.

        Its arguments, by position or as `name=value`, with commas between them:
        - `what` (`faces`; default faces): What to hide.
        - `mode` (`pixelate` `blur`; default pixelate): How. Its strength follows each face's size.
      schema:
        type: string
      example: faces
      x-arguments:
        - name: what
          required: false
          schema:
            enum:
              - faces
            type: string
            default: faces
        - name: mode
          required: false
          schema:
            enum:
              - pixelate
              - blur
            type: string
            default: pixelate
    blur:
      name: blur
      in: query
      description: |-
        Applies a Gaussian blur, repeating the pixels at the edges.

        Its arguments, by position or as `name=value`, with commas between them:
        - `sigma` (0 to 1000; required): The standard deviation, in pixels.
        - `radius` (0 to 4000, whole): Cuts the bell short at this distance. Without it, or at 0, the bell reaches 4 sigma.
      schema:
        type: string
      example: "3"
      x-arguments:
        - name: sigma
          required: true
          schema:
            type: number
            minimum: 0
            maximum: 1000
        - name: radius
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 4000
    sharpen:
      name: sharpen
      in: query
      description: |-
        Applies an unsharp mask: adds the difference between the image and its blur. Alpha stays as it is.

        Its arguments, by position or as `name=value`, with commas between them:
        - `sigma` (0 to 100; default 1): The size of the detail, in pixels.
        - `amount` (0 to 100; default 1): How many times the difference is added.
      schema:
        type: string
      example: 1,amount=2
      x-arguments:
        - name: sigma
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 100
            default: 1
        - name: amount
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 100
            default: 1
    convolve:
      name: convolve
      in: query
      description: |-
        Makes each pixel a weighted sum of the 3x3 or 5x5 around it. Alpha stays as it is.

        Its arguments, by position or as `name=value`, with commas between them:
        - `weights` (a list of numbers; required): 9 or 25 numbers, row by row from the top left: as unnamed arguments, or with spaces between them.
        - `divisor` (-25000000 to 25000000): Divides the weights. By default their sum, or 1 if that is 0.
        - `offset` (-255 to 255; default 0): Added to the result. Below 1 it is a fraction of full; from 1 on, a level out of 255.
      schema:
        type: string
      example: -2,-1,0,-1,1,1,0,1,2
      x-arguments:
        - name: weights
          required: true
          schema:
            format: numbers
            type: string
        - name: divisor
          required: false
          schema:
            type: number
            minimum: -25000000
            maximum: 25000000
        - name: offset
          required: false
          schema:
            type: number
            minimum: -255
            maximum: 255
            default: 0
    pixelate:
      name: pixelate
      in: query
      description: |-
        Fills square blocks, counted from the top left, with their mean colour.

        Its arguments, by position or as `name=value`, with commas between them:
        - `size` (1 to 10000, whole; required): The side of a block, in pixels.
      schema:
        type: string
      example: "8"
      x-arguments:
        - name: size
          required: true
          schema:
            type: integer
            minimum: 1
            maximum: 10000
    curve:
      name: curve
      in: query
      description: |-
        Puts every sample through a function of x, on the scale 0 to 1.

        Its arguments, by position or as `name=value`, with commas between them:
        - `expression` (an expression; required): The function.
        - `channel` (`r` `g` `b` `a`): The one channel to change, by letter or as 0 to 3. By default all but alpha.
      schema:
        type: string
      example: 4*(x-0.5)^2
      x-arguments:
        - name: expression
          required: true
          schema:
            format: expression
            type: string
        - name: channel
          required: false
          schema:
            enum:
              - r
              - g
              - b
              - a
            type: string
    brightness:
      name: brightness
      in: query
      description: |-
        Multiplies every colour sample.

        Its arguments, by position or as `name=value`, with commas between them:
        - `f` (0 to 100; required): The factor; 1 changes nothing.
      schema:
        type: string
      example: "1.4"
      x-arguments:
        - name: f
          required: true
          schema:
            type: number
            minimum: 0
            maximum: 100
    contrast:
      name: contrast
      in: query
      description: |-
        Multiplies every colour sample's distance from middle grey.

        Its arguments, by position or as `name=value`, with commas between them:
        - `f` (0 to 100; required): The factor; 1 changes nothing.
      schema:
        type: string
      example: "1.6"
      x-arguments:
        - name: f
          required: true
          schema:
            type: number
            minimum: 0
            maximum: 100
    saturation:
      name: saturation
      in: query
      description: |-
        Multiplies every pixel's distance from its own grey.

        Its arguments, by position or as `name=value`, with commas between them:
        - `f` (0 to 100; required): The factor; 1 changes nothing.
      schema:
        type: string
      example: "2"
      x-arguments:
        - name: f
          required: true
          schema:
            type: number
            minimum: 0
            maximum: 100
    hue:
      name: hue
      in: query
      description: |-
        Turns every colour round the colour wheel, and keeps its HSL saturation and lightness.

        Its arguments, by position or as `name=value`, with commas between them:
        - `degrees` (-360 to 360; required): The angle: 120 turns red into green.
      schema:
        type: string
      example: "120"
      x-arguments:
        - name: degrees
          required: true
          schema:
            type: number
            minimum: -360
            maximum: 360
    tint:
      name: tint
      in: query
      description: |-
        Redraws the image in shades of one colour, from black through it to white. Each pixel's grey stays.

        Its arguments, by position or as `name=value`, with commas between them:
        - `color` (a colour; required): The colour. Its alpha is not used.
      schema:
        type: string
      example: sienna
      x-arguments:
        - name: color
          required: true
          schema:
            format: colour
            type: string
    gamma:
      name: gamma
      in: query
      description: |-
        Raises every colour sample to the power 1/g.

        Its arguments, by position or as `name=value`, with commas between them:
        - `g` (0.01 to 100; required): Above 1 lightens the middle tones; 1 changes nothing.
      schema:
        type: string
      example: "2"
      x-arguments:
        - name: g
          required: true
          schema:
            type: number
            minimum: 0.01
            maximum: 100
    invert:
      name: invert
      in: query
      description: Turns the image into its negative.
      schema:
        type: string
      example: "true"
    threshold:
      name: threshold
      in: query
      description: |-
        Makes a pixel white if its grey is at least the level, and black if not.

        Its arguments, by position or as `name=value`, with commas between them:
        - `level` (0 to 255; default 128): Below 1 it is a fraction of full; from 1 on, a level out of 255.
      schema:
        type: string
      example: "128"
      x-arguments:
        - name: level
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 255
            default: 128
    dither:
      name: dither
      in: query
      description: Reduces the image to black and white dots, by Floyd-Steinberg error diffusion.
      schema:
        type: string
      example: "true"
    clip:
      name: clip
      in: query
      description: Clamps every sample to the range 0 to 1.
      schema:
        type: string
      example: "true"
    normalize:
      name: normalize
      in: query
      description: Stretches the samples so that the least, over all colour channels and frames, is 0 and the greatest is 1.
      schema:
        type: string
      example: "true"
    wraparound:
      name: wraparound
      in: query
      description: Keeps only the fractional part of colour samples outside the range 0 to 1.
      schema:
        type: string
      example: "true"
    gray:
      name: gray
      in: query
      description: "Turns the image grey: 0.2126 R + 0.7152 G + 0.0722 B."
      schema:
        type: string
      example: "true"
    colorspace:
      name: colorspace
      in: query
      description: |-
        Converts to another colour space, for the operations that follow. The image returns to sRGB before it is written.

        Its arguments, by position or as `name=value`, with commas between them:
        - `space` (`rgb` `gray` `yuv` `xyz` `lab`; required): The space to convert to.
        - `illuminant` (`d65` `d50`; default d65): The white of xyz and lab.
        - `normalized` (`true` `false`; default true): Whether the channels are scaled to the range 0 to 1.
      schema:
        type: string
      example: lab
      x-arguments:
        - name: space
          required: true
          schema:
            enum:
              - rgb
              - gray
              - yuv
              - xyz
              - lab
            type: string
        - name: illuminant
          required: false
          schema:
            enum:
              - d65
              - d50
            type: string
            default: d65
        - name: normalized
          required: false
          schema:
            type: boolean
            default: true
    assume:
      name: assume
      in: query
      description: |-
        Says which colour space the channels are in, without converting them.

        Its arguments, by position or as `name=value`, with commas between them:
        - `space` (`rgb` `yuv` `xyz` `lab`; required): What the channels hold.
        - `illuminant` (`d65` `d50`; default d65): The white of xyz and lab.
        - `normalized` (`true` `false`; default true): Whether the channels are scaled to the range 0 to 1.
      schema:
        type: string
      example: yuv
      x-arguments:
        - name: space
          required: true
          schema:
            enum:
              - rgb
              - yuv
              - xyz
              - lab
            type: string
        - name: illuminant
          required: false
          schema:
            enum:
              - d65
              - d50
            type: string
            default: d65
        - name: normalized
          required: false
          schema:
            type: boolean
            default: true
    alpha:
      name: alpha
      in: query
      description: |-
        Multiplies alpha, adding the channel if there is none.

        Its arguments, by position or as `name=value`, with commas between them:
        - `a` (0 to 1; default 1): The opacity.
      schema:
        type: string
      example: "0.5"
      x-arguments:
        - name: a
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 1
            default: 1
    flatten:
      name: flatten
      in: query
      description: |-
        Lays the image over a colour and removes its alpha.

        Its arguments, by position or as `name=value`, with commas between them:
        - `color` (a colour): The colour. By default the query's bg, or white.
      schema:
        type: string
      example: gold
      x-arguments:
        - name: color
          required: false
          schema:
            format: colour
            type: string
    ascii:
      name: ascii
      in: query
      description: Draws each pixel as a character, light on black, in a cell of 30x30. Make the image small first.
      schema:
        type: string
      example: "true"
    composite:
      name: composite
      in: query
      description: |-
        Combines a second image, the source, with this one, the destination.

        Its arguments, by position or as `name=value`, with commas between them:
        - `image` (an input's name; required): The source: the name of a multipart part, or source/path.
        - `mode` (`over` `in` `out` `atop` `source` `dest_over` `dest_in` `dest_out` `dest_atop` `dest` `xor` `clear` `add` `saturate` `multiply` `screen` `overlay` `darken` `lighten` `color_dodge` `color_burn` `hard_light` `soft_light` `difference` `exclusion` `hue` `saturation` `color` `luminosity`; default over): A Porter-Duff operator or a blend. Beyond its edges the source counts as transparent.
        - `x` (-268435456 to 268435456): Pixels to the right; to the left with an eastern gravity.
        - `y` (-268435456 to 268435456): Pixels down; up with a southern gravity.
        - `gravity` (a side, a corner or a point): Where the source goes: by default center, or northwest if x or y is given.
        - `opacity` (0 to 1; default 1): Multiplies the source's alpha.
        - `scale` (0.001 to 10): Resizes the source to this fraction of the destination's width.
        - `tile` (`true` `false`; default false): Whether the source repeats over the whole destination.
        - `w` (1 to 268435456, whole): Resizes the source to this width. With only one of w and h, it keeps its ratio.
        - `h` (1 to 268435456, whole): Resizes the source to this height.
        - `along` (`both` `x` `y`; default both): With tile: x makes one row of tiles, and y one column.
        - `gapx` (0 to 268435456; default 0): With tile: pixels between columns.
        - `gapy` (0 to 268435456; default 0): With tile: pixels between rows.
        - `color` (an expression): An operator of your own: each colour sample of the result, from s and d (of source and destination, not multiplied by alpha), their alphas sa and da, and the result's alpha a. By default as over. It applies where the source lies.
        - `alpha` (an expression): An operator of your own: the result's alpha, from sa and da. By default as over.
      schema:
        type: string
      example: logo,gravity=southeast,x=6,y=6,scale=0.35
      x-arguments:
        - name: image
          required: true
          schema:
            format: image
            type: string
        - name: mode
          required: false
          schema:
            enum:
              - over
              - in
              - out
              - atop
              - source
              - dest_over
              - dest_in
              - dest_out
              - dest_atop
              - dest
              - xor
              - clear
              - add
              - saturate
              - multiply
              - screen
              - overlay
              - darken
              - lighten
              - color_dodge
              - color_burn
              - hard_light
              - soft_light
              - difference
              - exclusion
              - hue
              - saturation
              - color
              - luminosity
            type: string
            default: over
        - name: x
          required: false
          schema:
            type: number
            minimum: -268435456
            maximum: 268435456
        - name: y
          required: false
          schema:
            type: number
            minimum: -268435456
            maximum: 268435456
        - name: gravity
          required: false
          schema:
            format: gravity
            type: string
        - name: opacity
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 1
            default: 1
        - name: scale
          required: false
          schema:
            type: number
            minimum: 0.001
            maximum: 10
        - name: tile
          required: false
          schema:
            type: boolean
            default: false
        - name: w
          required: false
          schema:
            type: integer
            minimum: 1
            maximum: 268435456
        - name: h
          required: false
          schema:
            type: integer
            minimum: 1
            maximum: 268435456
        - name: along
          required: false
          schema:
            enum:
              - both
              - x
              - y
            type: string
            default: both
        - name: gapx
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 268435456
            default: 0
        - name: gapy
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 268435456
            default: 0
        - name: color
          required: false
          schema:
            format: expression
            type: string
        - name: alpha
          required: false
          schema:
            format: expression
            type: string
    substitute:
      name: substitute
      in: query
      description: |-
        Overwrites a region with a second image, alpha included.

        Its arguments, by position or as `name=value`, with commas between them:
        - `image` (an input's name; required): The patch: the name of a multipart part, or source/path.
        - `x` (-268435456 to 268435456; default 0): From the left edge.
        - `y` (-268435456 to 268435456; default 0): From the top edge.
        - `relative` (`true` `false`; default false): Takes the numbers as fractions of the image's width and height.
        - `anchor` (`top_left` `bottom_left` `center`; default top_left): Which point of the region x and y give.
      schema:
        type: string
      example: logo,0.5,0.5,relative=true,anchor=center
      x-arguments:
        - name: image
          required: true
          schema:
            format: image
            type: string
        - name: x
          required: false
          schema:
            type: number
            minimum: -268435456
            maximum: 268435456
            default: 0
        - name: y
          required: false
          schema:
            type: number
            minimum: -268435456
            maximum: 268435456
            default: 0
        - name: relative
          required: false
          schema:
            type: boolean
            default: false
        - name: anchor
          required: false
          schema:
            enum:
              - top_left
              - bottom_left
              - center
            type: string
            default: top_left
    text:
      name: text
      in: query
      description: |-
        Writes text on the image.

        Its arguments, by position or as `name=value`, with commas between them:
        - `text` (text; required): The words. In quotes, commas and brackets are text, and a quote is written twice: 'it''s'. A line feed (%0A) starts a line.
        - `size` (1 to 2000): The font's size in pixels. The default is a twelfth of the image's shorter side.
        - `color` (a colour): The colour of the letters. The default is black.
        - `gravity` (a side, a corner or a point): Where the text goes: by default center, or northwest if x or y is given.
        - `x` (-65536 to 65536, whole): Pixels to the right; to the left with an eastern gravity.
        - `y` (-65536 to 65536, whole): Pixels down; up with a southern gravity.
        - `font` (text; default sans-serif): An installed family, or sans-serif, serif or monospace; in quotes, several to choose from.
        - `weight` (text): From 100 to 900, or a word such as light or bold.
        - `italic` (`true` `false`; default false): Whether the letters slant.
        - `align` (`left` `center` `right`): How lines line up. The default follows the gravity.
        - `leading` (0.5 to 5): From one line to the next, in sizes. The default is the font's own.
        - `w` (1 to 65536, whole): The most width, with padding. The default is the image's, less x on either side.
        - `h` (1 to 65536, whole): The height that shrink fits the text to. The default is the image's, less y.
        - `wrap` (`true` `false`; default true): Whether lines that are too wide are broken.
        - `shrink` (`true` `false`): Whether the size is reduced until the text fits. By default it is if h is given.
        - `bg` (a colour): The colour of a box behind the text.
        - `padding` (0 to 2000, whole): Pixels around the text. The default is a quarter of the size.
        - `radius` (0 to 2000; default 0): Rounds the box's corners.
        - `outline` (0 to 100; default 0): The width of a line around the letters.
        - `outline_color` (a colour): The default is black, or white for dark letters.
        - `shadow` (0 to 100; default 0): How far a soft shadow falls, down and to the right.
        - `shadow_color` (a colour): The default is translucent black.
        - `opacity` (0 to 1; default 1): Of the letters and their box together.
        - `rotate` (-360 to 360; default 0): Degrees clockwise.
        - `tile` (`true` `false`; default false): Whether the text repeats over the whole image.
        - `gap` (0 to 2000, whole): Pixels between the repeats. The default is the size.
      schema:
        type: string
      example: "'Hello, world',size=20,color=white,weight=bold,shadow=1,gravity=south"
      x-arguments:
        - name: text
          required: true
          schema:
            format: text
            type: string
        - name: size
          required: false
          schema:
            type: number
            minimum: 1
            maximum: 2000
        - name: color
          required: false
          schema:
            format: colour
            type: string
        - name: gravity
          required: false
          schema:
            format: gravity
            type: string
        - name: x
          required: false
          schema:
            type: integer
            minimum: -65536
            maximum: 65536
        - name: y
          required: false
          schema:
            type: integer
            minimum: -65536
            maximum: 65536
        - name: font
          required: false
          schema:
            format: text
            type: string
            default: sans-serif
        - name: weight
          required: false
          schema:
            type: string
        - name: italic
          required: false
          schema:
            type: boolean
            default: false
        - name: align
          required: false
          schema:
            enum:
              - left
              - center
              - right
            type: string
        - name: leading
          required: false
          schema:
            type: number
            minimum: 0.5
            maximum: 5
        - name: w
          required: false
          schema:
            type: integer
            minimum: 1
            maximum: 65536
        - name: h
          required: false
          schema:
            type: integer
            minimum: 1
            maximum: 65536
        - name: wrap
          required: false
          schema:
            type: boolean
            default: true
        - name: shrink
          required: false
          schema:
            type: boolean
        - name: bg
          required: false
          schema:
            format: colour
            type: string
        - name: padding
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 2000
        - name: radius
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 2000
            default: 0
        - name: outline
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 100
            default: 0
        - name: outline_color
          required: false
          schema:
            format: colour
            type: string
        - name: shadow
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 100
            default: 0
        - name: shadow_color
          required: false
          schema:
            format: colour
            type: string
        - name: opacity
          required: false
          schema:
            type: number
            minimum: 0
            maximum: 1
            default: 1
        - name: rotate
          required: false
          schema:
            type: number
            minimum: -360
            maximum: 360
            default: 0
        - name: tile
          required: false
          schema:
            type: boolean
            default: false
        - name: gap
          required: false
          schema:
            type: integer
            minimum: 0
            maximum: 2000
    columns:
      name: columns
      in: query
      description: Cells across. By default the sheet is about square.
      schema:
        type: integer
        minimum: 1
        maximum: 10000
    rows:
      name: rows
      in: query
      description: Cells down. By default as many as the images need.
      schema:
        type: integer
        minimum: 1
        maximum: 10000
    gap:
      name: gap
      in: query
      description: Pixels between and around the cells. The default is 0.
      schema:
        type: integer
        minimum: 0
        maximum: 100000
    color:
      name: color
      in: query
      description: The colour of gaps and empty space. The default is white.
      schema:
        format: colour
        type: string
    cell:
      name: cell
      in: query
      description: The size that each image is fitted into, as WxH. The default is the largest width by the largest height.
      schema:
        type: string
      example: 200x150
    fps:
      name: fps
      in: query
      description: Frames a second. The default is 10.
      schema:
        type: number
        minimum: 0.02
        maximum: 1000
    delay:
      name: delay
      in: query
      description: Milliseconds for each frame, in place of fps.
      schema:
        type: integer
        minimum: 1
        maximum: 65535
    loop:
      name: loop
      in: query
      description: How many times it plays. The default, 0, is for ever.
      schema:
        type: integer
        minimum: 0
        maximum: 65535
    detail:
      name: detail
      in: query
      description: full reads to the end, and adds frames, loop, delays, exif and trailing text. content decodes the first frame, and adds colors, faces, blurhash and thumbhash.
      schema:
        enum:
          - header
          - full
          - content
        type: string
    url:
      name: url
      in: query
      description: The URL of the original. It must lie in a source or match SCANLINE_ALLOWED_URLS.
      schema:
        type: string
        maxLength: 8192
    raw:
      name: raw
      in: query
      description: Sends the original's own bytes, if SCANLINE_ALLOW_RAW allows that.
      schema:
        type: boolean
  responses:
    Image:
      description: The result.
      content:
        image/jpeg:
          schema:
            type: string
            format: binary
        image/png:
          schema:
            type: string
            format: binary
        image/webp:
          schema:
            type: string
            format: binary
        image/gif:
          schema:
            type: string
            format: binary
        image/avif:
          schema:
            type: string
            format: binary
        image/jxl:
          schema:
            type: string
            format: binary
        image/tiff:
          schema:
            type: string
            format: binary
        image/bmp:
          schema:
            type: string
            format: binary
        image/vnd.microsoft.icon:
          schema:
            type: string
            format: binary
        image/x-portable-bitmap:
          schema:
            type: string
            format: binary
        image/x-portable-graymap:
          schema:
            type: string
            format: binary
        image/x-portable-pixmap:
          schema:
            type: string
            format: binary
        image/x-portable-arbitrarymap:
          schema:
            type: string
            format: binary
        image/x-portable-anymap:
          schema:
            type: string
            format: binary
        image/svg+xml:
          schema:
            type: string
            format: binary
        application/postscript:
          schema:
            type: string
            format: binary
        text/plain:
          schema:
            type: string
            format: binary
        video/mp4:
          schema:
            type: string
            format: binary
        audio/wav:
          schema:
            type: string
            format: binary
      headers:
        Scanline-Warning:
          description: |-
            What to know about a result that is otherwise good, with commas between the words:
            - `truncated`: The file ends early, and the missing part was filled in.
            - `damaged`: A part of the file could not be decoded.
            - `not-drawn`: Something in a drawing, a PDF or a text could not be drawn.
            - `metadata-dropped`: Some of the metadata was left out.
            - `animation-dropped`: Some frames of the animation were left out.
            - `sound-dropped`: This format has no place for sound.
            - `colour-ignored`: The file's description of its colours could not be applied.
          schema:
            type: string
        Server-Timing:
          description: The milliseconds that the job took, by stage.
          schema:
            type: string
        X-Request-Id:
          description: The request's own, if it has a plain one. It is also in the log.
          schema:
            type: string
    CacheableImage:
      description: The result.
      content:
        image/jpeg:
          schema:
            type: string
            format: binary
        image/png:
          schema:
            type: string
            format: binary
        image/webp:
          schema:
            type: string
            format: binary
        image/gif:
          schema:
            type: string
            format: binary
        image/avif:
          schema:
            type: string
            format: binary
        image/jxl:
          schema:
            type: string
            format: binary
        image/tiff:
          schema:
            type: string
            format: binary
        image/bmp:
          schema:
            type: string
            format: binary
        image/vnd.microsoft.icon:
          schema:
            type: string
            format: binary
        image/x-portable-bitmap:
          schema:
            type: string
            format: binary
        image/x-portable-graymap:
          schema:
            type: string
            format: binary
        image/x-portable-pixmap:
          schema:
            type: string
            format: binary
        image/x-portable-arbitrarymap:
          schema:
            type: string
            format: binary
        image/x-portable-anymap:
          schema:
            type: string
            format: binary
        image/svg+xml:
          schema:
            type: string
            format: binary
        application/postscript:
          schema:
            type: string
            format: binary
        text/plain:
          schema:
            type: string
            format: binary
        video/mp4:
          schema:
            type: string
            format: binary
        audio/wav:
          schema:
            type: string
            format: binary
      headers:
        Scanline-Warning:
          description: |-
            What to know about a result that is otherwise good, with commas between the words:
            - `truncated`: The file ends early, and the missing part was filled in.
            - `damaged`: A part of the file could not be decoded.
            - `not-drawn`: Something in a drawing, a PDF or a text could not be drawn.
            - `metadata-dropped`: Some of the metadata was left out.
            - `animation-dropped`: Some frames of the animation were left out.
            - `sound-dropped`: This format has no place for sound.
            - `colour-ignored`: The file's description of its colours could not be applied.
          schema:
            type: string
        Server-Timing:
          description: The milliseconds that the job took, by stage.
          schema:
            type: string
        X-Request-Id:
          description: The request's own, if it has a plain one. It is also in the log.
          schema:
            type: string
        ETag:
          description: A strong validator, for `If-None-Match`.
          schema:
            type: string
        Cache-Control:
          description: From `SCANLINE_CACHE_CONTROL`, unless the source or `expires` allows less.
          schema:
            type: string
        Cache-Status:
          description: Whether the result came from the cache, as RFC 9211 has it.
          schema:
            type: string
        Scanline-Fallback:
          description: "`true` if the image of `SCANLINE_FALLBACK` stands in for the original."
          schema:
            type: string
    Problem400:
      description: |-
        `invalid_query`: A parameter or argument is unknown, repeated or out of range.
        `invalid_request`: The body is empty or malformed, or a part is missing.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            invalid_query:
              value:
                title: Bad Request
                status: 400
                code: invalid_query
                detail: A parameter or argument is unknown, repeated or out of range.
            invalid_request:
              value:
                title: Bad Request
                status: 400
                code: invalid_request
                detail: The body is empty or malformed, or a part is missing.
    Problem401:
      description: "`unauthorized`: The API key is missing or wrong."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            unauthorized:
              value:
                title: Unauthorized
                status: 401
                code: unauthorized
                detail: The API key is missing or wrong.
    Problem403:
      description: "`forbidden`: The signature is wrong or has expired, or only presets are allowed."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            forbidden:
              value:
                title: Forbidden
                status: 403
                code: forbidden
                detail: The signature is wrong or has expired, or only presets are allowed.
    Problem404:
      description: "`not_found`: There is no such route, source or file."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            not_found:
              value:
                title: Not Found
                status: 404
                code: not_found
                detail: There is no such route, source or file.
    Problem405:
      description: "`method_not_allowed`: The route does not take this method. Allow lists those that it does."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            method_not_allowed:
              value:
                title: Method Not Allowed
                status: 405
                code: method_not_allowed
                detail: The route does not take this method. Allow lists those that it does.
    Problem408:
      description: "`upload_timeout`: The request stalled, or came too slowly."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            upload_timeout:
              value:
                title: Request Timeout
                status: 408
                code: upload_timeout
                detail: The request stalled, or came too slowly.
    Problem412:
      description: "`precondition_failed`: If-Match or If-Unmodified-Since does not hold."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            precondition_failed:
              value:
                title: Precondition Failed
                status: 412
                code: precondition_failed
                detail: If-Match or If-Unmodified-Since does not hold.
    Problem413:
      description: "`too_large`: A limit was passed. The detail names it, its value and its setting."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            too_large:
              value:
                title: Payload Too Large
                status: 413
                code: too_large
                detail: A limit was passed. The detail names it, its value and its setting.
    Problem415:
      description: "`unsupported_format`: The input is not an image that can be read. The detail says what it looks like."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            unsupported_format:
              value:
                title: Unsupported Media Type
                status: 415
                code: unsupported_format
                detail: The input is not an image that can be read. The detail says what it looks like.
    Problem416:
      description: "`range_not_satisfiable`: The range lies outside the result."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            range_not_satisfiable:
              value:
                title: Range Not Satisfiable
                status: 416
                code: range_not_satisfiable
                detail: The range lies outside the result.
    Problem422:
      description: |-
        `corrupt_image`: The image is damaged or truncated.
        `cannot_apply`: The query does not suit this image.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            corrupt_image:
              value:
                title: Unprocessable Entity
                status: 422
                code: corrupt_image
                detail: The image is damaged or truncated.
            cannot_apply:
              value:
                title: Unprocessable Entity
                status: 422
                code: cannot_apply
                detail: The query does not suit this image.
    Problem431:
      description: "`headers_too_large`: The URL and the headers are too long."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            headers_too_large:
              value:
                title: Request Header Fields Too Large
                status: 431
                code: headers_too_large
                detail: The URL and the headers are too long.
    Problem500:
      description: "`internal`: A bug in the service or a plugin."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            internal:
              value:
                title: Internal Server Error
                status: 500
                code: internal
                detail: A bug in the service or a plugin.
    Problem501:
      description: "`not_installed`: An optional dependency is missing."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            not_installed:
              value:
                title: Not Implemented
                status: 501
                code: not_installed
                detail: An optional dependency is missing.
    Problem502:
      description: "`source_failed`: The source did not deliver the original."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            source_failed:
              value:
                title: Bad Gateway
                status: 502
                code: source_failed
                detail: The source did not deliver the original.
    Problem503:
      description: "`overloaded`: There is no room for the job now. Try again after Retry-After."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            overloaded:
              value:
                title: Service Unavailable
                status: 503
                code: overloaded
                detail: There is no room for the job now. Try again after Retry-After.
    Problem504:
      description: "`deadline`: The job took too long."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
          examples:
            deadline:
              value:
                title: Gateway Timeout
                status: 504
                code: deadline
                detail: The job took too long.
  schemas:
    Info:
      type: object
      description: Facts about an image.
      required:
        - format
        - mime
        - width
        - height
      properties:
        format:
          type: string
          description: The format, by its content.
          example: jpeg
        mime:
          type: string
          description: Its media type.
          example: image/jpeg
        width:
          type: integer
          description: As displayed, after orientation.
          example: 1200
        height:
          type: integer
          description: As displayed, after orientation.
          example: 800
        orientation:
          type: integer
          description: The EXIF orientation, 1 to 8.
        channels:
          type: integer
          description: With alpha, and after any palette is expanded.
        bitDepth:
          type: integer
          description: Of a stored sample or palette index.
        alpha:
          type: boolean
          description: Whether it can have transparency.
        colorSpace:
          type: string
          description: The kind of its channels.
          enum:
            - srgb
            - gray
            - cmyk
            - lab
        progressive:
          type: boolean
          description: Progressive or interlaced.
        animated:
          type: boolean
          description: Whether it is an animation.
        icc:
          type: boolean
          description: Whether it has a colour profile.
        density:
          type: number
          description: Pixels to an inch, if the file says.
        metadata:
          type: object
          description: Its text fields.
          properties:
            title:
              type: string
            author:
              type: string
            description:
              type: string
            copyright:
              type: string
            created:
              type: string
            software:
              type: string
            disclaimer:
              type: string
            warning:
              type: string
            source:
              type: string
            comment:
              type: string
        bytesRead:
          type: integer
          description: How far the parser had to read.
        partial:
          type: boolean
          description: Present if the input ended or stalled within its header, after its size, or if metadata was over the limit.
        bytes:
          type: integer
          description: "With `detail=full`: the size of the file."
        frames:
          type: integer
          description: "With `detail=full`, and always for PDF: frames or pages."
        loop:
          type: integer
          description: "With `detail=full`: plays in all; 0 is for ever."
        delays:
          type: array
          description: "With `detail=full`: each frame's milliseconds."
          items:
            type: number
        exif:
          type: object
          description: "With `detail=full`: EXIF tags, by directory."
          additionalProperties: true
        colors:
          type: object
          description: "With `detail=content`: colours as `#rrggbb`."
          properties:
            average:
              type: string
              description: The mean, weighed by alpha.
            dominant:
              type: string
              description: The one that covers the most.
            palette:
              type: array
              description: Up to six, from the dominant one down.
              items:
                type: string
        faces:
          type: array
          description: "With `detail=content`: boxes in pixels of the upright picture, the surest first."
          items:
            type: object
            properties:
              x:
                type: number
              y:
                type: number
              width:
                type: number
              height:
                type: number
              score:
                type: number
        blurhash:
          type: string
          description: "With `detail=content`: a BlurHash."
        thumbhash:
          type: string
          description: "With `detail=content`: a ThumbHash, in base64."
    Problem:
      type: object
      description: An error, as RFC 9457 has it.
      required:
        - title
        - status
        - code
        - detail
      properties:
        title:
          type: string
          description: The status's name.
        status:
          type: integer
          description: The HTTP status.
        code:
          type: string
          description: A stable name for the error.
          enum:
            - invalid_query
            - invalid_request
            - unauthorized
            - forbidden
            - not_found
            - method_not_allowed
            - upload_timeout
            - precondition_failed
            - too_large
            - unsupported_format
            - range_not_satisfiable
            - corrupt_image
            - cannot_apply
            - headers_too_large
            - not_installed
            - source_failed
            - overloaded
            - deadline
            - internal
        detail:
          type: string
          description: The cause and the remedy.
        requestId:
          type: string
          description: As in the X-Request-Id header and the log.
