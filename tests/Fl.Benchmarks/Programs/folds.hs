dot :: [Integer] -> [Integer] -> Integer
dot xs ys = foldr (+) 0 (zipWith (*) xs ys)

row :: Integer -> [Integer]
row i = map (\j -> (i * j + 1) `mod` 17) [1 .. 150]

matrix :: [[Integer]]
matrix = map row [1 .. 150]

isPrime :: Integer -> Bool
isPrime n = all (\d -> n `mod` d /= 0) [2 .. min (n - 1) 400]

main :: IO ()
main = print (foldl (flip (+)) 0 (concat (map (\a -> map (dot a) matrix) matrix)) + count isPrime [2 .. 150000] + count (\n -> n `elem` row n) [1 .. 20000])
  where count p = toInteger . length . filter p
